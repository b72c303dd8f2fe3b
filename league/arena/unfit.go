package arena

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"agon/internal/runnable"
	"agon/internal/sandbox"
	"agon/ipc/keeper"
	"agon/league/bundle"
	"agon/league/catalog"
)

// whyUnfit says why a bot, whose files are in folder, cannot be expected to
// start, or returns "". It names the bot's program as it was entered.
func whyUnfit(bot Bot, folder string, host runnable.Host) string {
	if bot.Unfit != "" {
		return bot.Unfit
	}
	program := filepath.Join(folder, bot.File)
	cause := runnable.Diagnose(program, host)
	if cause == "" {
		return ""
	}
	if _, err := os.Lstat(program); err != nil {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if info, err := os.Stat(filepath.Join(folder, entry.Name(), bot.File)); err == nil && !info.IsDir() {
				cause = fmt.Sprintf("it lies one folder deeper, in %q: enter that folder", entry.Name())
				break
			}
		}
	}
	return fmt.Sprintf("cannot run %s: %s", cmp.Or(bot.Path, bot.Name), cause)
}

// seatHost describes a seat to the diagnosis of its program.
func seatHost(plan keeper.Plan, folder string) runnable.Host {
	host := runnable.Host{Dir: folder, Home: plan.Sandbox.Home(), Hides: func(path string) bool { return !sees(plan.Sandbox, path) }}
	for _, variable := range plan.Environ() {
		if path, isPath := strings.CutPrefix(variable, "PATH="); isPath {
			host.Path = path
		}
	}
	return host
}

// inspect says why a bot that has just been entered will not start, before it
// has a seat. A link that it cannot follow may be unused, so that is only noted.
func (a *Arena) inspect(bot Bot, s catalog.Settings) (unfit string, err error) {
	kit, err := a.kit(context.Background(), s) // which is in the cache
	if err != nil {
		return "", err
	}
	folder := bot.Origin
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		folder = filepath.Dir(folder)
	}
	read, env := interpreters(bot)
	spec := &sandbox.Spec{Machine: true, Read: append(read, s.Allow...), Aliases: aliases(bot)}
	if folder != bot.Origin { // a file is copied, even if it is entered by a link
		spec.Read = append(spec.Read, bot.Origin)
	}
	plan := keeper.Plan{Env: append(env, s.Env...), Sandbox: spec}
	if _, unfit, err = kit.command(bot, folder, plan); unfit != "" || err != nil || folder != bot.Origin {
		return unfit, err
	}
	if link, target := hiddenLink(seatHost(plan, folder)); link != "" {
		a.Note(fmt.Sprintf("warning: %s has a link %q to %q, which %s", bot.Name, link, target, runnable.OutOfSight))
	}
	return "", nil
}

// hiddenLink returns the first link in a bot's folder that leads out of its sight.
func hiddenLink(host runnable.Host) (link, target string) {
	fs.WalkDir(os.DirFS(host.Dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case bundle.IsLitter(name) && entry.IsDir():
			return fs.SkipDir
		case entry.Type() == fs.ModeSymlink:
			if target = host.HiddenTarget(filepath.Join(host.Dir, name)); target != "" {
				link = name
				return fs.SkipAll
			}
		}
		return nil
	})
	return link, target
}
