package arena

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"agon/hub/match"
	"agon/internal/settings"
	"agon/ipc/keeper"
	"agon/league/catalog"
)

const maxFileSize = 256 << 20 // of a file in a scratch folder

// Seat prepares the bot in one seat of a job, for match.Play. Call release once
// that has returned.
func (a *Arena) Seat(ctx context.Context, job Job, seat int) (player match.Player, release func(), err error) {
	game, err := catalog.For(job.Game, job.Settings)
	if err != nil {
		return player, nil, err
	}
	bot, launch := job.Bots[seat], job.Settings.Launch
	if !filepath.IsLocal(bot.File) || launch.ConfigName != "" && !filepath.IsLocal(launch.ConfigName) {
		return player, nil, errors.New("a file's name leads out of the bot's folder")
	}
	home := bot.Origin
	if bot.Hash != "" || home == "" {
		if home, err = a.Cache.Unpacked(ctx, bot.Hash); err != nil {
			return player, nil, err
		}
	}
	user, releaseUser, err := a.user()
	if err != nil {
		return player, nil, err
	}
	scratch, err := os.MkdirTemp(a.dir.Name(), "scratch-")
	if err != nil {
		releaseUser()
		return player, nil, err
	}

	plan := basePlan(job.Settings, bot, home, scratch, user)
	player = match.Player{Name: bot.Name, Pipes: game.Pipes}
	player.Plan = func(port settings.Port) (keeper.Plan, error) {
		at := catalog.Seating{Host: match.Host, Port: port, Seat: seat, Seats: len(job.Bots), Name: bot.Name}
		start := game.Start(job.Settings, bot.House, at, func(name string) []byte { return ownConfig(home, name) })
		plan := plan
		plan.Env = slices.Concat(plan.Env, start.Env)
		plan.Args = slices.Concat([]string{plan.Path}, bot.Args, start.Args)
		plan.Confinement.Port = uint16(port)
		return plan, furnishScratch(plan, home, start.ConfigName, string(start.Config))
	}
	return player, func() {
		os.RemoveAll(scratch) // in case no keeper came to do it
		releaseUser()
	}, nil
}

// user returns the identity for one seat, or nil if we cannot change ours.
func (a *Arena) user() (*keeper.User, func(), error) {
	switch {
	case a.group == nil:
		return nil, func() {}, nil
	case a.Users != nil:
		user := <-a.Users
		return &user, func() { a.Users <- user }, a.dir.Chmod(0o711) // accounts keep their own gids
	}
	user, release, err := keeper.LeaseUser()
	if err == nil {
		user.GID = a.group.GID
	}
	return user, release, err
}

// Limits returns the limits that hold for each bot.
func Limits(s catalog.Settings) keeper.Limits {
	return keeper.Limits{
		Threads: cmp.Or(int(s.Threads), catalog.DefaultThreads),
		Memory:  cmp.Or(int64(s.Memory), catalog.DefaultMemory) << 20,
		File:    maxFileSize,
	}
}

func basePlan(s catalog.Settings, bot Bot, home, scratch string, user *keeper.User) keeper.Plan {
	plan := keeper.Plan{
		Path:        filepath.Join(home, bot.File),
		Dir:         scratch,
		User:        user,
		Limits:      Limits(s),
		Scratch:     scratch,
		Confinement: &keeper.Confinement{Read: append([]string{home}, s.Allow...), Write: scratch},
	}
	if bot.Origin != "" {
		plan.Confinement.Read = append(plan.Confinement.Read, bot.Origin)
	}
	if bot.Hash == "" {
		plan.Dir = ""
	}
	// Go's runtime starts threads in proportion to the cores that it may use.
	cores := max(1, min(runtime.NumCPU(), plan.Limits.Threads/8))
	plan.Env = slices.Concat([]string{"HOME=" + scratch, "TMPDIR=" + scratch, fmt.Sprint("GOMAXPROCS=", cores)}, bot.Env, s.Env)
	return plan
}
