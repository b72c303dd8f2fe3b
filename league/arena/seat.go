package arena

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"agon/hub/match"
	"agon/internal/sandbox"
	"agon/internal/settings"
	"agon/ipc/keeper"
	"agon/league/catalog"
)

// sparePort is a seat's port in its machine if the course has no usual one.
const sparePort = 29170

// Seat prepares the bot in one seat of a job, for match.Play. Call release once
// that has returned.
func (a *Arena) Seat(ctx context.Context, job Job, seat int) (player match.Player, release func(), err error) {
	cores, err := a.leaseCores(1, job.Settings.Cores)
	if err != nil {
		return player, nil, err
	}
	player, leave, err := a.seat(ctx, job, seat, cores.of(0))
	if err != nil {
		cores.release()
		return player, nil, err
	}
	return player, func() {
		leave()
		cores.release()
	}, nil
}

func (a *Arena) seat(ctx context.Context, job Job, seat int, cores []int) (player match.Player, release func(), err error) {
	game, err := catalog.For(job.Game, job.Settings)
	if err != nil {
		return player, nil, err
	}
	bot, s := job.Bots[seat], job.Settings
	if !filepath.IsLocal(bot.File) || s.ConfigName != "" && !filepath.IsLocal(s.ConfigName) {
		return player, nil, errors.New("a file's name leads out of the bot's folder")
	}
	read, env := interpreters(bot)
	o := occupant{read: slices.Concat(read, s.Allow), env: env, limits: Limits(s), cores: cores}
	if bot.House {
		o.env = houseEnvironment(job, seat)
	}
	o.env = slices.Concat(o.env, bot.Env, s.Env)
	kit, err := a.kit(ctx, s)
	if err != nil {
		return player, nil, err
	}
	if s.Folder != "" && bot.File != runFile {
		o.env = append(o.env, "AGON_BOT_FILE="+bot.File)
	}
	folder, inPlace := bot.Origin, bot.Hash == "" && bot.Origin != ""
	if inPlace {
		o.read = append(slices.Clone(o.read), folder)
	} else if folder, err = a.Cache.Unpacked(ctx, bot.Hash); err == nil {
		o.layers = kit.over(folder)
	} else {
		return player, nil, err
	}
	plan, release, err := a.enclose(survey().kind, o)
	if err != nil {
		return player, nil, err
	}
	spec := plan.Sandbox
	spec.Hosts, spec.UsualPort = game.Hosts, uint16(game.Port)
	spec.Linger = true // a run script may start the bot in the background
	if !inPlace {
		spec.Aliases = aliases(bot)
	}
	command, unfit, err := kit.command(bot, folder, plan)
	if err != nil {
		release()
		return player, nil, err
	}
	if inPlace {
		command[0], plan.Dir = filepath.Join(folder, bot.File), ""
		if dir, err := os.Getwd(); err == nil && sees(spec, dir) {
			plan.Env = append(plan.Env, "PWD="+dir)
		}
	}
	plan.Path = command[0]

	player = match.Player{Name: bot.Name, Pipes: game.Pipes, Unfit: unfit}
	if spec.Machine && !game.Pipes {
		player.Port = cmp.Or(game.Port, sparePort)
	}
	player.Plan = func(port settings.Port) (keeper.Plan, error) {
		at := catalog.Seating{Host: match.Host, Port: port, Seat: seat, Seats: len(job.Bots), Name: bot.Name}
		start := game.Start(s, bot.House, at, func(name string) []byte { return ownConfig(folder, name) })
		if start.ConfigName != "" {
			spec.Files = map[string][]byte{start.ConfigName: start.Config}
		}
		plan := plan
		plan.Env = slices.Concat(plan.Env, start.Env)
		plan.Args = slices.Concat(command, bot.Args, start.Args)
		spec.Port = uint16(port)
		return plan, nil
	}
	return player, release, nil
}

// houseEnvironment tells one of our own bots the clock, and gives it a seed
// that follows the deal but does not give it away.
func houseEnvironment(job Job, seat int) []string {
	sum := sha256.Sum256(fmt.Append(nil, job.Seed, seat))
	return []string{"AGON_MOVE_TIME=" + job.Settings.Clock.String(), fmt.Sprint("AGON_SEED=", binary.LittleEndian.Uint64(sum[:]))}
}

// aliases lets a bot find its copy where it was entered from, since scripts and
// virtual environments often hold their own absolute paths.
func aliases(bot Bot) map[string]string {
	info, err := os.Stat(bot.Origin)
	if err != nil || bot.House {
		return nil
	}
	name := bot.File
	if info.IsDir() {
		name = "."
	}
	paths := map[string]string{bot.Origin: name}
	if resolved, err := filepath.EvalSymlinks(bot.Origin); err == nil && info.IsDir() {
		paths[resolved] = name
	}
	return paths
}

// sees reports whether a program in the sandbox can read the host's path.
func sees(spec *sandbox.Spec, path string) bool {
	open := keeper.Confinement{Read: slices.Clone(spec.Read)}
	for alias := range spec.Aliases {
		open.Read = append(open.Read, alias)
	}
	return open.Opens(path)
}
