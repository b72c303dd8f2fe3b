package arena

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sys/unix"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/cli"
	"agon/internal/hint"
	"agon/internal/sandbox"
	"agon/internal/wire"
	"agon/ipc/keeper"
	"agon/league/bundle"
	"agon/league/internal/guard"
)

const (
	dirPrefix       = "agon-arena-"
	defaultLogLimit = 32 << 10
)

// An Arena is a private folder, with the bots' copies,
// and the means to play games in it.
type Arena struct {
	Cache *bundle.Cache
	// Options apply to every game. Set them before the first.
	Options match.Options
	// Users, if not nil, holds the uids to run bots under, in place of
	// leased ones. It needs one for every seat in play.
	Users chan keeper.User

	// Note hears what the user should be told once. By default it prints on stderr.
	Note func(message string)

	dir     *os.File // locked while the arena is open
	group   *keeper.User
	release func()
	owning  sync.Mutex // held while a bundle changes its owner
	crowd   crowd
	room    capacity
}

// Open makes an arena in the temporary folder. It also removes the arenas
// there whose processes were killed.
func Open() (a *Arena, err error) {
	if os.Geteuid() == 0 && !keeper.CanChangeUser() {
		return nil, hint.With(errors.New("bots never run as root, and this process may not change its uid"), "run it as an ordinary user")
	}
	// Without this, a kernel that lacks Landlock would let bots read our memory.
	unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0)
	sandbox.DelegatedCgroup() // before we have children
	parent := os.TempDir()
	if keeper.CanChangeUser() && !OthersReach(parent) {
		parent = "/tmp" // bots under their own uids could not enter ours
	}
	path, err := os.MkdirTemp(parent, dirPrefix)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return nil, hint.With(err, "set TMPDIR to a folder where bots can be copied and run")
	}
	a = &Arena{
		Options: match.Options{LogLimit: defaultLogLimit, SplitLog: true, Keepers: &keeper.Pool{}},
		Note:    cli.Program{Name: filepath.Base(os.Args[0])}.Note, release: func() {}, room: newCapacity(),
	}
	if a.dir, err = lock(path); err != nil {
		os.Remove(path)
		return nil, err
	}
	sweep(filepath.Dir(path))
	if err = a.prepare(path); err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

func (a *Arena) prepare(path string) (err error) {
	var mount unix.Statfs_t
	if unix.Statfs(path, &mount) == nil && mount.Flags&unix.ST_NOEXEC != 0 {
		return hint.With(fmt.Errorf("%s is mounted noexec", filepath.Dir(path)), "set TMPDIR to a folder where bots can run")
	}
	if a.Cache, err = bundle.NewCache(path); err != nil || !keeper.CanChangeUser() {
		return err
	}
	if !OthersReach(filepath.Dir(path)) {
		return hint.With(fmt.Errorf("bots run under their own uids, which cannot enter %s", filepath.Dir(path)),
			"set TMPDIR to a folder that every user may enter")
	}
	// Bots share a gid, by which they enter the arena and other users do not.
	group, release, err := keeper.LeaseUser()
	if err != nil {
		return err
	}
	a.group, a.release = group, release
	return errors.Join(a.dir.Chown(-1, int(group.GID)), a.dir.Chmod(0o710))
}

// OthersReach reports whether a user with no special rights may enter dir.
func OthersReach(dir string) bool {
	dir, err := filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	for ; err == nil; dir = filepath.Dir(dir) {
		if info, err := os.Stat(dir); err != nil || info.Mode()&0o001 == 0 {
			return false
		}
		if dir == filepath.Dir(dir) {
			return true
		}
	}
	return false
}

func lock(path string) (*os.File, error) {
	dir, err := os.OpenFile(path, os.O_RDONLY|unix.O_DIRECTORY|unix.O_NOFOLLOW, 0)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(dir.Fd()), unix.LOCK_EX|unix.LOCK_NB); err != nil {
		dir.Close()
		return nil, fmt.Errorf("cannot lock %s: %w", path, err)
	}
	return dir, nil
}

// sweep removes our user's abandoned arenas. An empty one is left alone: its
// owner may be about to lock it.
func sweep(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		path := filepath.Join(parent, entry.Name())
		var stat unix.Stat_t
		if !strings.HasPrefix(entry.Name(), dirPrefix) || unix.Lstat(filepath.Join(path, "blobs"), &stat) != nil || int(stat.Uid) != os.Geteuid() {
			continue
		}
		if dir, err := lock(path); err == nil {
			os.RemoveAll(path)
			dir.Close()
		}
	}
}

// Close removes the arena. No game may be in play.
func (a *Arena) Close() {
	a.Options.Keepers.Close()
	os.RemoveAll(a.dir.Name())
	a.dir.Close()
	a.release()
}

// Play implements Venue.
func (a *Arena) Play(ctx context.Context, job Job) (hub.Result, error) {
	referee, err := a.Referee(ctx, job)
	if err != nil {
		return hub.Result{}, err
	}
	release, err := a.room.take(ctx, Programs(len(job.Bots), job.Settings))
	if err != nil {
		return hub.Result{}, err
	}
	defer release()
	return a.PlayWith(ctx, job, referee, nil)
}

// PlayWith is like Play under the given referee. A seat in guests is played on
// that stream, and its bot only lends its name.
func (a *Arena) PlayWith(ctx context.Context, job Job, referee hub.Referee, guests map[int]wire.Stream) (hub.Result, error) {
	cores, err := a.leaseCores(max(1, len(job.Bots)-len(guests)), job.Settings.Cores)
	if err != nil {
		return hub.Result{}, err
	}
	defer cores.release()
	var players []match.Player
	for seat, bot := range job.Bots {
		if guests[seat] != nil {
			continue
		}
		player, release, err := a.seat(ctx, job, seat, cores.of(len(players)))
		if err != nil {
			return hub.Result{}, fmt.Errorf("%s: %w", bot.Name, err)
		}
		defer release()
		players = append(players, player)
	}
	froze := watchForFreeze()
	options := a.Options
	options.PlayOn = job.Settings.Folder != "" // its referee decides what follows a fault
	result, err := playAmong(ctx, job.Bots, guests, players, referee, options)
	if froze() && result.HasFault() {
		return hub.Result{}, ErrFrozen
	}
	if err != nil {
		return hub.Result{}, err
	}
	if result.Guards = survey().held(); !cores.areOwn() {
		result.Guards = slices.DeleteFunc(result.Guards, func(g hub.Guard) bool { return g == guard.Cores })
	}
	return result, nil
}
