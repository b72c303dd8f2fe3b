package arena

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/sandbox"
	"agon/ipc/keeper"
)

// A Task is an untrusted command that plays no game, such as a build.
type Task struct {
	// Dir is its folder, at the path where a bot finds its own. What it writes there is kept.
	Dir    string
	Args   []string // the first is a path, or a name on its $PATH
	Env    []string
	Allow  []string // more folders to read
	Time   time.Duration
	Limits keeper.Limits
}

// Run runs a task, confined like a bot but on any core. Its HOME is a temporary
// folder. The result has a fault unless it exits with status 0 within its
// limits. Any goroutine may call Run, each with its own Dir.
func (a *Arena) Run(ctx context.Context, task Task) (result hub.SeatResult, err error) {
	dir, err := filepath.Abs(task.Dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil || len(task.Args) == 0 {
		return result, cmp.Or(err, errors.New("a task has no command"))
	}
	plan, release, err := a.enclose(survey().kind, occupant{keep: dir, read: task.Allow, limits: task.Limits})
	if err != nil {
		return result, err
	}
	defer release()
	plan.Env = append(append(plan.Env, "HOME="+plan.Sandbox.Temp()), task.Env...)
	plan.Path, plan.Args = onPath(plan, task.Args)
	if plan.User != nil {
		info, err := os.Stat(dir)
		if err != nil {
			return result, err
		}
		owner := info.Sys().(*syscall.Stat_t)
		defer sandbox.Chown(dir, sandbox.User{UID: owner.Uid, GID: owner.Gid})
		if err := sandbox.Chown(dir, sandbox.User(*plan.User)); err != nil {
			return result, err
		}
	}
	return match.Run(ctx, plan, task.Time, a.Options)
}

// onPath looks a bare name up on the program's own $PATH. One that is not found
// from here is left to env, whose complaint then stands in the task's log.
func onPath(plan keeper.Plan, command []string) (path string, args []string) {
	if filepath.Base(command[0]) != command[0] {
		return command[0], command
	}
	if path, err := findProgram(plan, "", command[0]); err == nil {
		return path, append([]string{path}, command[1:]...)
	}
	return "/usr/bin/env", append([]string{"env", "--"}, command...)
}
