package check

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"agon/game"
	"agon/hub"
	"agon/internal/text"
	"agon/internal/wire"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/folder/record"
	"agon/league/internal/gamedef"
)

// nonsense lists answers that trip up the usual ways of reading a move.
var nonsense = []string{"", "nonsense", "-1", "0", "99999999999999999999", "1 2 3 4 5 6 7 8 9", "²", `{"x": null}`, strings.Repeat("9", 100_000)}

// A rulesChecker tests a course's own game, rather than a bot.
type rulesChecker struct {
	here     *arena.Arena
	game     catalog.Game
	settings catalog.Settings
	house    []arena.Bot
	out      io.Writer

	failed, total int
}

// A trial is one game that a rulesChecker has played.
type trial struct {
	bots   []arena.Bot
	seats  []*recorder
	result hub.Result
	err    error // the referee's failure
}

// Rules checks the referee of a folder, with each number of seats that the game takes, and
// reports on out as it goes.
func Rules(ctx context.Context, here *arena.Arena, game catalog.Game, s catalog.Settings, out io.Writer) (failed, total int, err error) {
	c := &rulesChecker{here: here, game: game, settings: s, out: out}
	if c.house, err = enterHouse(here, game); err != nil {
		return 0, 0, err
	}
	if len(c.house) == 0 {
		c.warn("a whole game", "there is no house bot in bots/, so only games between broken bots were tried")
	}
	for count := game.MinSeats; count <= game.MaxSeats; count++ {
		if game.MinSeats < game.MaxSeats {
			fmt.Fprintf(out, "With %d seats:\n", count)
		}
		if err := c.checkWith(ctx, count); err != nil {
			return 0, 0, err
		}
		if c.failed > 0 {
			return c.failed, c.total, nil
		}
	}
	fmt.Fprintf(out, "All %d checks passed.\n", c.total)
	return 0, c.total, nil
}

func (c *rulesChecker) checkWith(ctx context.Context, seats int) error {
	c.game.Seats = seats
	first, err := c.checkEnding(ctx)
	if err != nil || c.failed > 0 {
		return err
	}
	c.checkFrames(first)
	if err := c.checkSeed(ctx, first); err != nil {
		return err
	}
	var lines []failing
	for _, line := range nonsense {
		lines = append(lines, failing{line: line})
	}
	return errors.Join(
		c.checkSurvival(ctx, first, "a bot that is silent", silence),
		c.checkSurvival(ctx, first, "a bot that is dead", death),
		c.checkSurvival(ctx, first, "a bot that talks nonsense", lines...))
}

// play seats the stand-ins, and house bots from the given one on in the other
// seats. Without house bots, those seats are dead.
func (c *rulesChecker) play(ctx context.Context, seed uint64, firstBot int, standIns map[int]*standIn) (t trial, err error) {
	job := arena.Job{Game: c.game.Name, Settings: c.settings, Seed: seed}
	guests := map[int]wire.Stream{}
	for seat := range c.game.Seats {
		bot := arena.Bot{Name: "stand-in"}
		switch {
		case standIns[seat] != nil:
			guests[seat] = standIns[seat]
		case len(c.house) == 0:
			guests[seat] = &standIn{then: death}
		default:
			bot = c.house[(firstBot+seat)%len(c.house)]
		}
		job.Bots, t.seats = append(job.Bots, bot), append(t.seats, &recorder{tap: newTap(gamedef.Plain, nil)})
	}
	referee, err := c.here.Referee(ctx, job)
	if err != nil {
		return t, err
	}
	t.bots = job.Bots
	t.result, err = c.here.PlayWith(ctx, job, func(ctx context.Context, seats []hub.Seat) (hub.Result, error) {
		seats = slices.Clone(seats)
		for i, seat := range t.seats {
			seat.Stream, seats[i].Stream = seats[i].Stream, seat
		}
		return referee(ctx, seats)
	}, guests)
	if errors.Is(err, hub.ErrReferee) {
		t.err, err = err, nil
	}
	return t, err
}

// checkEnding plays games until every house bot has had a seat, and returns the first.
func (c *rulesChecker) checkEnding(ctx context.Context) (first trial, err error) {
	about := "the game ends"
	for bot := 0; bot < max(1, len(c.house)); bot += c.game.Seats {
		t, err := c.play(ctx, seed, bot, nil)
		if err != nil {
			return t, err
		}
		if t.err != nil {
			c.fail(about, t.err.Error(), t, 0)
			return t, nil
		}
		for seat, result := range t.result.Seats {
			if result.Fault != nil && len(c.house) > 0 {
				c.fail(about, fmt.Sprintf("the house bot %s has a fault: %v", t.bots[seat].Name, result.Fault), t, seat)
				return t, nil
			}
		}
		if bot == 0 {
			first = t
		}
	}
	c.pass(about)
	return first, nil
}

func (c *rulesChecker) checkFrames(t trial) {
	about, problem, blank, number := "the replay can be shown", "", false, 0
	c.game.Replay(t.result.Record, func(step game.Step) bool {
		position := step.Position.(record.Position)
		if err := checkSVG(position.SVG); err != nil {
			problem = fmt.Sprintf("the SVG of frame %d: %v", number, err)
		}
		blank, number = position.IsBlank(), number+1
		return problem == ""
	})
	switch {
	case problem != "":
		c.fail(about, problem, t, noSeat)
	case blank:
		c.warn(about, `the referee sent no "frame", so its replays are empty`)
	default:
		c.pass(about)
	}
}

// checkSVG finds what a browser would refuse to show. No SVG is fine.
func checkSVG(svg string) error {
	decoder, roots, depth := xml.NewDecoder(strings.NewReader(strings.TrimSpace(svg))), 0, 0
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		token, err := decoder.Token()
		switch element := token.(type) {
		case xml.StartElement:
			if depth++; depth == 1 {
				if roots++; element.Name.Local != "svg" {
					roots++
				}
			}
		case xml.EndElement:
			depth--
		}
		switch {
		case err == io.EOF && (roots == 1 || svg == ""):
			return nil
		case err == io.EOF:
			return errors.New("it must be one <svg> element")
		case err != nil:
			return err
		}
	}
}

// checkSeed gives the referee the same answers again, so the bots' own chance does not matter.
func (c *rulesChecker) checkSeed(ctx context.Context, first trial) error {
	const about, otherSeeds = "the game follows its seed", 8
	repeats := func(seed uint64) (bool, trial, error) {
		t, err := c.play(ctx, seed, 0, first.again())
		return bytes.Equal(t.result.Record, first.result.Record), t, err
	}
	for range 3 { // a small deal may come out the same by luck
		same, t, err := repeats(seed)
		if err != nil {
			return err
		}
		if !same {
			c.fail(about, "the same seed and the same answers gave a different game\n"+
				"take all chance from the seed, and none from the time or from the order of a set", t, noSeat)
			return nil
		}
	}
	c.pass(about)
	for other := range uint64(otherSeeds) {
		if same, _, err := repeats(seed + 1 + other); err != nil || !same {
			return err
		}
	}
	section(c.out, "Note:", "other seeds gave the same game, so bots without chance of their own will repeat their games")
	return nil
}

// checkSurvival tries each failing in every seat at once, and in single seats
// both at the start and halfway through the first game.
func (c *rulesChecker) checkSurvival(ctx context.Context, first trial, about string, failings ...failing) error {
	about = "the referee survives " + about
	for i, then := range failings {
		for _, failure := range first.failures(then, i, len(failings)) {
			t, err := c.play(ctx, seed, 0, failure.standIns)
			if err != nil {
				return err
			}
			if t.err != nil {
				c.fail(about, t.err.Error(), t, failure.seat)
				return nil
			}
		}
	}
	c.pass(about)
	return nil
}

// A failure is a game in which a seat goes wrong.
type failure struct {
	seat     int
	standIns map[int]*standIn
}

// failures lists the games for failing number i of count. Several failings share out the seats.
func (t trial) failures(then failing, i, count int) (all []failure) {
	everyone := map[int]*standIn{}
	for seat, recorded := range t.seats {
		if everyone[seat] = (&standIn{then: then}); count > 1 && seat != i%len(t.seats) {
			continue
		}
		beginnings := [][]byte{nil}
		if half := recorded.firstHalf(); len(half) > 0 {
			beginnings = append(beginnings, half)
		}
		for _, said := range beginnings {
			standIns := map[int]*standIn{} // house bots play on after a seat has left
			if then.err == nil {
				standIns = t.again() // which is sure to reach the point where the line is said
			}
			standIns[seat] = &standIn{said: said, then: then}
			all = append(all, failure{seat, standIns})
		}
	}
	return append(all, failure{0, everyone})
}

// again returns stand-ins that say what the seats said in this game.
func (t trial) again() map[int]*standIn {
	standIns := map[int]*standIn{}
	for seat, recorded := range t.seats {
		standIns[seat] = &standIn{said: recorded.said, then: death}
	}
	return standIns
}

func (c *rulesChecker) pass(about string) {
	c.total++
	fmt.Fprintf(c.out, "ok    %s\n", about)
}

func (c *rulesChecker) warn(about, problem string) {
	fmt.Fprintf(c.out, "warn  %s\n", about)
	section(c.out, "What happened:", problem)
}

// noSeat is for a failure that no seat's exchange explains.
const noSeat = -1

func (c *rulesChecker) fail(about, problem string, t trial, seat int) {
	c.total, c.failed = c.total+1, c.failed+1
	fmt.Fprintf(c.out, "FAIL  %s\n", about)
	section(c.out, "What happened:", strings.Split(problem, "\n")...)
	if seat != noSeat {
		section(c.out, fmt.Sprintf("The end of the exchange with seat %d (< to the bot, > from it):", seat), t.seats[seat].exchange()...)
	}
	if seat != noSeat && t.err == nil {
		section(c.out, "The end of its stderr:", text.LastLines(string(t.result.Seats[seat].Log), shownLogLines)...)
	}
	section(c.out, "Read:", "man 7 "+c.game.Page())
}
