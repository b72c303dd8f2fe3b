package hextournament

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"

	"agon/game"
	"agon/game/hex"
	"agon/hub"
	hubhex "agon/hub/hex"
	"agon/internal/cli"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/ipc/keeper"
	"agon/league"
	"agon/league/arena"
	"agon/league/catalog"
)

const logLimit = 1 << 20

type tournament struct {
	options
	games  []pairing
	bots   map[string]arena.Bot
	output *output
	out    io.Writer
}

// Run is hex-tournament, given the arguments after the program's name.
func Run(ctx context.Context, args []string) (err error) {
	t := tournament{bots: map[string]arena.Bot{}, out: cli.Stdout(ctx)}
	if t.options, err = parseOptions(args); err != nil {
		return err
	}
	if t.games, err = cli.Await(ctx, func() ([]pairing, error) { return readSchedule(t.schedule) }); err != nil {
		return err
	}
	if sameFile(t.schedule, t.options.output) {
		return errors.New("the output would overwrite the schedule")
	}
	here, err := arena.Open()
	if err != nil {
		return err
	}
	defer here.Close()
	runner, err := t.prepare(here)
	if err != nil {
		return err
	}
	if t.output, err = createOutput(t.options.output); err != nil {
		return err
	}
	err = runner.Play(ctx, t.jobs, t.finish)
	if err != nil {
		Program.Note(fmt.Sprintf("%d of %d games were finished", len(t.output.rows), len(t.games)))
	}
	return cmp.Or(t.output.close(), err)
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

// prepare enters the agents and settles how many games run at once.
func (t *tournament) prepare(here *arena.Arena) (league.Runner, error) {
	here.Options.LogLimit = logLimit
	matches := int(t.matches)
	if users := accounts(); keeper.CanChangeUser() && len(users) >= 2 {
		here.Users = make(chan keeper.User, len(users))
		for _, user := range users {
			here.Users <- user
		}
		t.settings.Threads = cmp.Or(t.settings.Threads, settings.Count(hubhex.Defaults().Threads))
		if matches > len(users)/2 {
			matches = len(users) / 2
			Program.Note(fmt.Sprintf("%d hex-agent-N accounts allow only %d games at once", len(users), matches))
		}
	}
	matches, notes, err := arena.FitJobs(matches, 2)
	for _, note := range append(notes, arena.Warnings()...) {
		Program.Note(note)
	}
	row, _ := catalog.Find(catalog.Hex)
	for _, game := range t.games {
		for _, agent := range game {
			if _, entered := t.bots[agent]; !entered && err == nil {
				t.bots[agent], err = here.EnterInPlace(row, agent)
			}
		}
	}
	return league.Runner{Venue: here, Jobs: matches, Note: Program.Note}, err
}

// accounts returns the users named hex-agent-N.
func accounts() (users []keeper.User) {
	passwd, _ := os.ReadFile("/etc/passwd")
	for _, match := range regexp.MustCompile(`(?m)^hex-agent-\d+:[^:]*:(\d+):`).FindAllSubmatch(passwd, -1) {
		uid, _ := strconv.ParseUint(string(match[1]), 10, 32)
		if user, err := keeper.LookupUser(uint32(uid)); err == nil {
			users = append(users, *user)
		}
	}
	return users
}

func (t *tournament) jobs(yield func(arena.Job) bool) {
	for number, game := range t.games {
		if !yield(arena.Job{Number: number, Game: catalog.Hex, Settings: t.settings, Bots: []arena.Bot{t.bots[game[0]], t.bots[game[1]]}}) {
			return
		}
	}
}

// finish writes a game's logs and its row, and tells the user.
func (t *tournament) finish(job arena.Job, result hub.Result) error {
	var agents [2]hubhex.Agent
	for seat, name := range t.games[job.Number] {
		log, err := os.CreateTemp("", "hex-agent.")
		if err != nil {
			return err
		}
		_, err = log.Write(result.Seats[seat].Log)
		if err = errors.Join(err, log.Chmod(0o644), log.Close()); err != nil {
			return err
		}
		agents[seat] = hubhex.Agent{Name: name, LogFile: log.Name()}
	}
	if err := t.output.add(job.Number, hubhex.Row(result, catalog.HexSettings(t.settings), agents)); err != nil {
		return err
	}
	if t.verbose && len(result.Record) > 0 {
		hex.Replay(result.Record, func(step game.Step) bool {
			_, err := fmt.Fprintf(os.Stderr, "%s\n%v\n", step.Note, step.Position)
			return err == nil
		})
	}
	for seat, agent := range agents {
		if fault := result.Seats[seat].Fault; fault != nil {
			Program.Note(fmt.Sprintf("game %d: %s forfeits: %s", job.Number, agent.Name, fault.Reason))
		}
	}
	if t.output.regular {
		fmt.Fprintf(t.out, "game %d: %s (%s) v %s (%s)\n", job.Number,
			text.Line(agents[0].Name), result.Outcome(0), text.Line(agents[1].Name), result.Outcome(1))
	}
	return nil
}
