package arena

import (
	"cmp"
	"fmt"
	"os"
	"os/user"
	"slices"
	"syscall"

	"agon/internal/sandbox"
	"agon/ipc/keeper"
	"agon/league/catalog"
)

// An occupant is any program that is to run confined: a bot, a build or the probe.
type occupant struct {
	layers []string // unpacked bundles that make up its folder, uppermost first
	keep   string   // or a folder whose changes are kept
	read   []string
	env    []string
	limits keeper.Limits
	cores  []int // nil for all
}

// Limits returns the limits that hold for each bot.
func Limits(s catalog.Settings) keeper.Limits {
	return keeper.Limits{
		Threads: cmp.Or(int(s.Threads), catalog.DefaultThreads),
		Memory:  cmp.Or(int64(s.Memory), catalog.DefaultMemory) << 20,
		Disk:    cmp.Or(int64(s.Disk), catalog.DefaultDisk) << 20,
	}
}

// enclose plans a seat of the given kind, all but for the command to run in it.
// Call release once that has ended.
func (a *Arena) enclose(kind sandbox.Spec, o occupant) (plan keeper.Plan, release func(), err error) {
	spec := &kind
	spec.Layers, spec.Keep, spec.Read, spec.Cores = o.layers, o.keep, o.read, o.cores
	user, releaseUser, err := a.user(spec.Machine)
	if err != nil {
		return plan, nil, err
	}
	if spec.Machine {
		err = a.own(o.layers)
	} else {
		spec.Scratch, err = os.MkdirTemp(a.dir.Name(), "scratch-")
	}
	if err != nil {
		releaseUser()
		return plan, nil, err
	}
	plan = keeper.Plan{
		Dir: spec.Home(), User: user, Limits: o.limits, Sandbox: spec, Scratch: spec.Scratch,
		Env: slices.Concat(environment(spec, userName(spec, user), o.limits), o.env),
	}
	return plan, func() {
		if spec.Scratch != "" {
			os.RemoveAll(spec.Scratch) // in case no keeper came to do it
		}
		releaseUser()
	}, nil
}

// userName returns the name that a program finds when it looks up its own uid.
// Without a machine it reads the host's /etc/passwd.
func userName(spec *sandbox.Spec, seat *keeper.User) string {
	if spec.Machine {
		return sandbox.UserName
	}
	uid := uint32(os.Geteuid())
	if seat != nil {
		uid = seat.UID
	}
	if account, err := user.LookupId(fmt.Sprint(uid)); err == nil {
		return account.Username
	}
	return sandbox.UserName
}

// environment tells a program of its folders, and tells the runtimes that size
// themselves by the host what the limits are.
func environment(spec *sandbox.Spec, name string, limits keeper.Limits) []string {
	env := []string{
		"HOME=" + spec.Home(), "TMPDIR=" + spec.Temp(), "USER=" + name, "LOGNAME=" + name,
		// Every login has these, so programs use them unchecked.
		"PWD=" + spec.Home(), "SHELL=/bin/sh", "TERM=xterm",
	}
	if limits.Threads > 0 {
		// Go's runtime starts threads in proportion to the cores that it may use.
		cores := cmp.Or(len(spec.Cores), len(sandbox.Cores()))
		env = append(env, fmt.Sprint("GOMAXPROCS=", max(1, min(cores, limits.Threads/sandbox.ThreadsPerCore))))
	}
	if limits.Memory == 0 {
		return env
	}
	// The rest is left for what a runtime holds outside its heap.
	const heapPercent = 70
	mib := limits.Memory >> 20
	java := fmt.Sprintf("-XX:MaxRAM=%dm -XX:MaxRAMPercentage=%d -XX:-UsePerfData", mib, heapPercent)
	if spec.Temp() != "/tmp" { // the JVM ignores TMPDIR
		java += fmt.Sprintf(" -Djava.io.tmpdir=%q", spec.Temp())
	}
	return append(env, "JAVA_TOOL_OPTIONS="+java,
		fmt.Sprintf("NODE_OPTIONS=--max-old-space-size=%d", max(16, mib*heapPercent/100)), fmt.Sprintf("GOMEMLIMIT=%dMiB", max(16, mib*9/10)))
}

// user returns the identity for one seat, or nil if we cannot change ours.
// Machines keep their programs apart under one uid, which can then own the
// bots' copies. Without them, each seat needs its own.
func (a *Arena) user(machine bool) (*keeper.User, func(), error) {
	switch {
	case a.group == nil:
		return nil, func() {}, nil
	case a.Users != nil:
		user := <-a.Users
		return &user, func() { a.Users <- user }, a.dir.Chmod(0o711) // accounts keep their own gids
	case machine:
		return a.group, func() {}, nil
	}
	user, release, err := keeper.LeaseUser()
	if err == nil {
		user.GID = a.group.GID
	}
	return user, release, err
}

// own gives unpacked bundles to the machines' uid, since an overlay lets only
// a file's owner change it.
func (a *Arena) own(layers []string) error {
	if a.group == nil {
		return nil
	}
	a.owning.Lock()
	defer a.owning.Unlock()
	for _, dir := range layers {
		info, err := os.Stat(dir)
		if err == nil && info.Sys().(*syscall.Stat_t).Uid != a.group.UID {
			err = sandbox.Chown(dir, sandbox.User(*a.group))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
