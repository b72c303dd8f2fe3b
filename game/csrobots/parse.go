package csrobots

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/textfile"
)

// ItemsSuffix turns the name of a map's file into that of its items file.
const ItemsSuffix = ".items"

// files bounds both files. The largest map fits, even as UTF-16.
var files = textfile.Format{MaxBytes: 32 << 20, MaxLine: 1 << 20}

// ReadFiles returns the bytes of the map file at path and of its items file.
func ReadFiles(path string) (board, items []byte, err error) {
	const advice = "a scenario is two files, NAME for the map and NAME" + ItemsSuffix + " for its robots and packages; give NAME"
	if board, err = files.Load(path); err == nil {
		items, err = files.Load(path + ItemsSuffix)
	}
	return board, items, hint.With(err, advice)
}

// LoadScenario reads the map file at path and its items file.
func LoadScenario(path string) (*Scenario, error) {
	board, items, err := ReadFiles(path)
	if err != nil {
		return nil, err
	}
	return ParseScenario(path, board, items)
}

// ParseScenario reads the bytes of a map file and of its items file. An error
// gives the line and the cause, and calls the map's file name.
func ParseScenario(name string, board, items []byte) (*Scenario, error) {
	m, err := parseMap(name, board)
	if err != nil {
		return nil, err
	}
	p := itemsParser{
		Scenario:     Scenario{board: m},
		robotLines:   make(map[RobotID]int),
		packageLines: make(map[PackageID]int),
		starts:       make(map[Point]RobotID),
	}
	if err := files.Scan(name+ItemsSuffix, bytes.NewReader(items), p.line); err != nil {
		return nil, err
	}
	if len(p.robots) == 0 {
		return nil, &textfile.Error{Name: name + ItemsSuffix, Err: hint.With(errors.New("there is no robot"), robotSyntax)}
	}
	slices.SortFunc(p.robots, func(a, b robotItem) int { return cmp.Compare(a.ID, b.ID) })
	return &p.Scenario, nil
}

func parseMap(name string, data []byte) (*Map, error) {
	var rows []textfile.Line
	err := files.Scan(name, bytes.NewReader(data), func(line textfile.Line) error {
		if len(rows) == MaxSide || len(line.Text) > MaxSide {
			return fmt.Errorf("the map is larger than the limit of %d by %d cells", MaxSide, MaxSide)
		}
		if size, ok := naturals(strings.Fields(line.Text)); ok && len(size) == 2 {
			return hint.With(errors.New("a map file has no size line"), "delete this line: the size is counted from the rows")
		}
		rows = append(rows, line)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, &textfile.Error{Name: name, Err: errors.New("the map is empty")}
	}
	m := blankMap(len(rows[0].Text), len(rows))
	for row, line := range rows {
		if err := m.setRow(row, line.Text); err != nil {
			advice := "every row is as long as the first, with " + terrainSymbols()
			return nil, &textfile.Error{Name: name, Line: line.Number, Err: hint.With(err, advice)}
		}
	}
	if !slices.Contains(m.cells, byte(Base)) {
		err := hint.With(errors.New("the map ends with no home base"), "mark at least one cell with @")
		return nil, &textfile.Error{Name: name, Line: rows[len(rows)-1].Number, Err: err}
	}
	return m, nil
}

const (
	robotSyntax    = "a robot is: robot ID STRENGTH MONEY @ (ROW,COLUMN)"
	packageSyntax  = "a package is: package ID WEIGHT (ROW,COLUMN) @ (ROW,COLUMN), with its destination first"
	positionAdvice = "positions are (row,column), counted from 0"

	numberPattern = `([^\s@(),]+)`
	pointPattern  = `\(\s*` + numberPattern + `\s*,\s*` + numberPattern + `\s*\)`
)

var (
	robotPattern   = regexp.MustCompile(`^` + numberPattern + ` ` + numberPattern + ` ` + numberPattern + ` ?@ ?` + pointPattern + ` ?(?:\[[^\]]*\])?$`)
	packagePattern = regexp.MustCompile(`^` + numberPattern + ` ` + numberPattern + ` ?` + pointPattern + ` ?@ ?` + pointPattern + `$`)
)

type itemsParser struct {
	Scenario
	robotLines   map[RobotID]int
	packageLines map[PackageID]int
	starts       map[Point]RobotID
}

func (p *itemsParser) line(line textfile.Line) error {
	content, _, _ := strings.Cut(line.Text, "#")
	words := strings.Fields(content)
	if len(words) == 0 {
		return nil
	}
	keyword, rest := strings.ToLower(words[0]), strings.Join(words[1:], " ")
	if keyword == "package" {
		return p.addPackage(line.Number, rest)
	}
	if _, ok := kinds[keyword]; ok {
		return p.addRobot(line.Number, keyword, rest)
	}
	return hint.With(fmt.Errorf("%s is neither robot nor package", text.Excerpt(words[0])), "a comment begins with #")
}

// A column is one number on a line of an items file.
type column struct {
	name  string
	least int64
}

var (
	robotColumns   = []column{{"id", 0}, {"strength", 1}, {"money", 0}, {"row", 0}, {"column", 0}}
	packageColumns = []column{{"id", 0}, {"weight", 1}, {"row", 0}, {"column", 0}, {"row", 0}, {"column", 0}}
)

// readColumns returns the numbers that the pattern finds in a line.
func readColumns(line string, pattern *regexp.Regexp, columns []column) ([]int64, error) {
	match := pattern.FindStringSubmatch(line)
	if match == nil {
		return nil, fmt.Errorf("cannot make sense of %s", text.Excerpt(line))
	}
	values := make([]int64, len(columns))
	for i, c := range columns {
		var ok bool
		if values[i], ok = natural(match[i+1]); !ok || values[i] < c.least {
			return nil, fmt.Errorf("the %s %s is not a whole number from %d to %d", c.name, text.Excerpt(match[i+1]), c.least, MaxAmount)
		}
	}
	return values, nil
}

func (p *itemsParser) addRobot(line int, model, rest string) error {
	n, err := readColumns(rest, robotPattern, robotColumns)
	if err != nil {
		return hint.With(err, robotSyntax)
	}
	r := Robot{ID: RobotID(n[0]), Strength: Amount(n[1]), Money: Amount(n[2]), At: Point{int(n[3]), int(n[4])}}
	if first, taken := p.robotLines[r.ID]; taken {
		return hint.With(fmt.Errorf("duplicate id: robot %d is already on line %d", r.ID, first), "give each robot an id of its own")
	}
	if err := p.checkStart(fmt.Sprintf("robot %d", r.ID), r.At); err != nil {
		return err
	}
	if other, taken := p.starts[r.At]; taken {
		return hint.With(fmt.Errorf("robot %d starts on robot %d at %v", r.ID, other, r.At), "a cell holds one robot")
	}
	if len(p.robots) == MaxRobots {
		return fmt.Errorf("there are more robots than the limit of %d", MaxRobots)
	}
	p.robotLines[r.ID], p.starts[r.At] = line, r.ID
	p.robots = append(p.robots, robotItem{r, model})
	return nil
}

func (p *itemsParser) addPackage(line int, rest string) error {
	n, err := readColumns(rest, packagePattern, packageColumns)
	if err != nil {
		return hint.With(err, packageSyntax)
	}
	item := packageItem{Package{PackageID(n[0]), Amount(n[1]), Point{int(n[2]), int(n[3])}}, Point{int(n[4]), int(n[5])}}
	if first, taken := p.packageLines[item.ID]; taken {
		return hint.With(fmt.Errorf("duplicate id: package %d is already on line %d", item.ID, first), "give each package an id of its own")
	}
	if !p.board.Contains(item.Destination) {
		return p.offMap(fmt.Sprintf("package %d is addressed", item.ID), item.Destination)
	}
	if err := p.checkStart(fmt.Sprintf("package %d", item.ID), item.at); err != nil {
		return err
	}
	if len(p.packages) == MaxPackages {
		return fmt.Errorf("there are more packages than the limit of %d", MaxPackages)
	}
	p.packageLines[item.ID] = line
	p.packages = append(p.packages, item)
	return nil
}

func (p *itemsParser) checkStart(who string, at Point) error {
	if !p.board.Contains(at) {
		return p.offMap(who+" starts", at)
	}
	if t := p.board.At(at); t.Solid() || t.Lethal() {
		return hint.With(fmt.Errorf("%s starts on %v at %v", who, t, at), positionAdvice)
	}
	return nil
}

func (p *itemsParser) offMap(subject string, at Point) error {
	last := Point{p.board.height - 1, p.board.width - 1}
	return hint.With(fmt.Errorf("%s outside the map, at %v; the last cell is %v", subject, at, last), positionAdvice)
}
