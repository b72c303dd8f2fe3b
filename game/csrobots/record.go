package csrobots

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"agon/game"
)

// A Record is all that is needed to replay a game whose robots started together.
type Record struct {
	Map   string `json:"map"`
	Items string `json:"items"`
	// Scripts has each seat's commands as they are sent, separated by ";".
	// "3*1 move n" is that command three times. A robot dies where its script ends.
	Scripts []string `json:"scripts"`
}

// A Recorder writes down a game as it is played.
type Recorder struct {
	scenario *Scenario
	exists   map[PackageID]bool
	scripts  []script
}

// A script is one seat's commands.
type script []repeat

type repeat struct {
	command Command
	times   int64
}

// NewRecorder starts the record of a game for the scenario's first robots.
func NewRecorder(s *Scenario, seats int) *Recorder {
	r := &Recorder{scenario: s, exists: make(map[PackageID]bool), scripts: make([]script, seats)}
	for _, p := range s.packages {
		r.exists[p.ID] = true
	}
	return r
}

// Add notes one turn's commands. It leaves out ids that repeat or name no
// package, which have no effect, so that a player cannot swell the record.
func (r *Recorder) Add(commands map[RobotID]Command) {
	for seat, s := range r.scripts {
		c, ok := commands[r.scenario.robots[seat].ID]
		if !ok {
			continue
		}
		c.Packages = r.meaningful(c.Packages)
		if last := len(s) - 1; last >= 0 && EncodeCommand(s[last].command) == EncodeCommand(c) {
			s[last].times++
		} else {
			r.scripts[seat] = append(s, repeat{c, 1})
		}
	}
}

func (r *Recorder) meaningful(ids []PackageID) (kept []PackageID) {
	named := make(map[PackageID]bool)
	for _, id := range ids {
		if r.exists[id] && !named[id] {
			kept, named[id] = append(kept, id), true
		}
	}
	return kept
}

// Record returns the game so far, as a Record in JSON.
func (r *Recorder) Record() (game.Record, error) {
	var record Record
	record.Map, record.Items = r.scenario.Files()
	for _, s := range r.scripts {
		record.Scripts = append(record.Scripts, s.String())
	}
	return json.Marshal(record)
}

func (s script) String() string {
	texts := make([]string, len(s))
	for i, r := range s {
		texts[i] = strings.TrimSpace(EncodeCommand(r.command))
		if r.times > 1 {
			texts[i] = fmt.Sprintf("%d*%s", r.times, texts[i])
		}
	}
	return strings.Join(texts, ";")
}

func parseScript(text string) (script, error) {
	var s script
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' }) {
		count, line, repeated := strings.Cut(item, "*")
		if !repeated {
			count, line = "1", item
		}
		times, err := strconv.ParseInt(count, 10, 64)
		if err != nil || times < 1 {
			return nil, fmt.Errorf("expected a count, got %.20q", count)
		}
		command, err := ParseCommand(line)
		if err != nil {
			return nil, err
		}
		s = append(s, repeat{command, times})
	}
	return s, nil
}

// next takes the first command off the script, or returns a zero one.
func (s *script) next() Command {
	if len(*s) == 0 {
		return Command{}
	}
	first := &(*s)[0]
	if first.times--; first.times == 0 {
		*s = (*s)[1:]
	}
	return first.command
}

// Replay is a game.Replayer: it visits the start and then every turn. Each
// step's position is a *Game, which the visitor must not play on.
func Replay(encoded game.Record, visit func(game.Step) bool) error {
	var record Record
	if err := json.Unmarshal(encoded, &record); err != nil {
		return fmt.Errorf("damaged record: %w", err)
	}
	s, err := ParseScenario("record", []byte(record.Map), []byte(record.Items))
	if err != nil {
		return err
	}
	if len(record.Scripts) > len(s.robots) {
		return fmt.Errorf("the record has %d seats but %d robots", len(record.Scripts), len(s.robots))
	}
	g := NewGame(s)
	scripts := make([]script, len(record.Scripts))
	for seat, text := range record.Scripts {
		if scripts[seat], err = parseScript(text); err != nil {
			return fmt.Errorf("seat %d: %w", seat, err)
		}
		g.Join(s.robots[seat].ID)
	}
	for visit(game.Step{Note: g.note(), Position: g}) && !g.Over() {
		commands := make(map[RobotID]Command)
		for seat := range scripts {
			commands[s.robots[seat].ID] = scripts[seat].next()
		}
		g.Play(commands)
	}
	return nil
}

// note describes the last turn in words.
func (g *Game) note() string {
	var parts []string
	for rest := g.events; len(rest) > 0; {
		run := leadingRun(rest)
		rest = rest[len(run):]
		parts = append(parts, fmt.Sprintf("robot %d %s", run[0].Robot, g.describe(run)))
	}
	if len(parts) == 0 {
		parts = []string{"nothing happens"}
	}
	return fmt.Sprintf("turn %d: %s", g.turn, strings.Join(parts, "; "))
}

func (g *Game) describe(run []Event) string {
	e := run[0]
	what := fmt.Sprintf("package %d", e.Package)
	if len(run) > 1 {
		what = fmt.Sprintf("%d packages", len(run))
	}
	switch e.Kind {
	case Moved:
		return fmt.Sprintf("moves %c", e.Direction)
	case Picked:
		return "picks up " + what
	case Dropped:
		return fmt.Sprintf("drops %s (score %d)", what, g.robots[e.Robot].Score)
	case Appeared:
		return fmt.Sprintf("appears at %v", e.At)
	default:
		return string(g.Death(e.Robot))
	}
}
