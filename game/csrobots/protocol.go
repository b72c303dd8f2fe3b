package csrobots

// This file is the whole wire format, for both sides. The Encode functions
// return whole lines; the Parse functions take one without its newline.

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"agon/internal/text"
)

// Hello is the line with which a player asks for a robot.
const Hello = "player\n"

// The longest lines, in bytes. They hold the largest scenario's packages.
const (
	MaxPlayerLine = 2 << 20
	MaxServerLine = 8 << 20
)

// ParseHello checks a player's first line.
func ParseHello(line string) error {
	if strings.TrimSpace(line)+"\n" != Hello {
		return fmt.Errorf(`expected "player", got %s`, text.Excerpt(line))
	}
	return nil
}

// EncodeMap returns the map's size and its rows.
func EncodeMap(m *Map) string { return fmt.Sprintf("%d %d\n%v", m.width, m.height, m) }

// ReadMap reads what EncodeMap wrote, calling next for each line.
func ReadMap(next func() (string, error)) (*Map, error) {
	line, err := next()
	if err != nil {
		return nil, err
	}
	size, ok := naturals(strings.Fields(line))
	if !ok || len(size) != 2 || min(size[0], size[1]) < 1 || max(size[0], size[1]) > MaxSide {
		return nil, fmt.Errorf("expected the map's width and height, from 1 to %d, got %s", MaxSide, text.Excerpt(line))
	}
	m := blankMap(int(size[0]), int(size[1]))
	for row := range m.height {
		if line, err = next(); err != nil {
			return nil, err
		}
		if err := m.setRow(row, strings.TrimSpace(line)); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// EncodeRobot returns the line that tells a player its robot's id, strength and money.
func EncodeRobot(r Robot) string { return fmt.Sprintf("%d %d %d\n", r.ID, r.Strength, r.Money) }

// ParseRobot reads what EncodeRobot wrote.
func ParseRobot(line string) (Robot, error) {
	n, ok := naturals(strings.Fields(line))
	if !ok || len(n) != 3 {
		return Robot{}, fmt.Errorf("expected a robot's id, strength and money, got %s", text.Excerpt(line))
	}
	return Robot{ID: RobotID(n[0]), Strength: Amount(n[1]), Money: Amount(n[2])}, nil
}

// EncodePackages returns the line that lists the packages under a robot.
func EncodePackages(packages []Package) string {
	return encodeList(packages, func(p Package) string {
		return fmt.Sprintf("%d,%d,%d,%d", p.ID, p.Destination.Row, p.Destination.Col, p.Weight)
	})
}

// ParsePackages reads what EncodePackages wrote.
func ParsePackages(line string) ([]Package, error) {
	return parseList(line, "a package as id,row,column,weight", func(item string) (Package, bool) {
		n, ok := naturals(strings.Split(item, ","))
		if !ok || len(n) != 4 {
			return Package{}, false
		}
		return Package{ID: PackageID(n[0]), Destination: Point{int(n[1]), int(n[2])}, Weight: Amount(n[3])}, true
	})
}

// EncodeUpdate returns the line that reports a turn.
func EncodeUpdate(update Update) string { return encodeList(update, encodeEvent) }

// ParseUpdate reads what EncodeUpdate wrote, with or without its brackets.
func ParseUpdate(line string) (Update, error) {
	return parseList(line, "an event such as #0,n", parseEvent)
}

func encodeEvent(e Event) string {
	switch e.Kind {
	case Moved:
		return fmt.Sprintf("#%d,%c", e.Robot, e.Direction)
	case Picked:
		return fmt.Sprintf("#%d,p %d", e.Robot, e.Package)
	case Dropped:
		return fmt.Sprintf("#%d,d %d", e.Robot, e.Package)
	case Appeared:
		return fmt.Sprintf("#%d,r %d c %d", e.Robot, e.At.Row, e.At.Col)
	default:
		return fmt.Sprintf("#%d,k", e.Robot)
	}
}

func parseEvent(item string) (Event, bool) {
	who, what, _ := strings.Cut(item, ",")
	who, marked := strings.CutPrefix(who, "#")
	id, ok := natural(who)
	words := strings.Fields(what)
	if !marked || !ok || len(words) == 0 {
		return Event{}, false
	}
	e := Event{Robot: RobotID(id)}
	switch {
	case len(words) == 1 && words[0] == "k":
		e.Kind = Killed
	case len(words) == 1:
		e.Kind = Moved
		e.Direction, ok = parseDirection(words[0])
	case len(words) == 2 && (words[0] == "p" || words[0] == "d"):
		id, ok = natural(words[1])
		e.Kind, e.Package = Picked, PackageID(id)
		if words[0] == "d" {
			e.Kind = Dropped
		}
	case len(words) == 4 && words[0] == "r" && words[2] == "c":
		row, rowOK := natural(words[1])
		col, colOK := natural(words[3])
		e.Kind, e.At, ok = Appeared, Point{int(row), int(col)}, rowOK && colOK
	default:
		ok = false
	}
	return e, ok
}

// EncodeCommand returns a player's line for one turn.
func EncodeCommand(c Command) string {
	line := fmt.Appendf(nil, "%d %s", c.Bid, c.Verb)
	if actions[c.Verb].takes == oneDirection {
		line = append(line, ' ', byte(c.Direction))
	}
	for _, id := range c.Packages {
		line = strconv.AppendInt(append(line, ' '), int64(id), 10)
	}
	return string(line) + "\n"
}

// ParseCommand reads what EncodeCommand wrote, with any spacing. A bid too
// large to hold becomes one that is still too large to pay.
func ParseCommand(line string) (Command, error) {
	malformed := func(expected string) (Command, error) {
		return Command{}, fmt.Errorf("expected %s, got %s", expected, text.Excerpt(line))
	}
	words := strings.Fields(line)
	if len(words) < 2 {
		return malformed(`a bid and a command, as in "1 move n"`)
	}
	bid, err := strconv.ParseInt(words[0], 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return malformed("a whole number as the bid")
	}
	c, operands := Command{Bid: Amount(bid), Verb: Verb(words[1])}, words[2:]
	action, ok := actions[c.Verb]
	if !ok {
		return malformed("a command such as move, pick or drop after the bid")
	}
	if action.takes == oneDirection {
		if c.Direction, ok = parseDirection(strings.Join(operands, " ")); !ok {
			return malformed("n, s, e or w after " + words[1])
		}
		return c, nil
	}
	ids, ok := naturals(operands)
	if !ok {
		return malformed("package ids after " + words[1])
	}
	for _, id := range ids {
		c.Packages = append(c.Packages, PackageID(id))
	}
	return c, nil
}

func parseDirection(word string) (Direction, bool) {
	for _, d := range Directions() {
		if len(word) == 1 && word[0] == byte(d) {
			return d, true
		}
	}
	return 0, false
}

func encodeList[T Package | Event](items []T, encode func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = encode(item)
	}
	return "[" + strings.Join(texts, ";") + "]\n"
}

func parseList[T Package | Event](line, expected string, parse func(string) (T, bool)) ([]T, error) {
	line = strings.TrimSpace(line)
	if strings.HasPrefix(line, "[") && strings.HasSuffix(line, "]") {
		line = line[1 : len(line)-1]
	}
	var items []T
	for field := range strings.SplitSeq(line, ";") {
		if field = strings.TrimSpace(field); field == "" {
			continue
		}
		item, ok := parse(field)
		if !ok {
			return nil, fmt.Errorf("expected %s, got %s", expected, text.Excerpt(field))
		}
		items = append(items, item)
	}
	return items, nil
}

// natural reads a number from 0 to MaxAmount.
func natural(word string) (int64, bool) {
	n, err := strconv.ParseInt(strings.TrimSpace(word), 10, 64)
	return n, err == nil && n >= 0 && n <= MaxAmount
}

func naturals(words []string) ([]int64, bool) {
	list := make([]int64, len(words))
	for i, word := range words {
		var ok bool
		if list[i], ok = natural(word); !ok {
			return nil, false
		}
	}
	return list, true
}
