package arena

import (
	"fmt"
	"slices"
	"sync"

	"agon/internal/sandbox"
	"agon/internal/settings"
)

// crowd counts the games that an arena is playing at once.
type crowd struct {
	mu      sync.Mutex
	playing int
	before  int // as it was when the previous game began
	warned  sync.Once
}

// enter returns how many games to expect at once. Two that end together would
// leave the next to think that it is alone, so the previous count has a say.
func (c *crowd) enter() (games int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.playing++
	games, c.before = max(c.playing, c.before), c.playing
	return games
}

func (c *crowd) leave() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.playing--
}

// gameCores are the cores of one game.
type gameCores struct {
	arena        *Arena
	lease        *sandbox.Lease // nil if every seat may use every core
	seats, each  int
	games, total int
}

// leaseCores claims cores for each seat of a game. Where there are too few, a
// game's seats share with each other before games do, since in most games only
// one seat at a time has to think.
func (a *Arena) leaseCores(seats int, each settings.Cores) (c *gameCores, err error) {
	c = &gameCores{arena: a, seats: seats, each: max(1, int(each)), games: a.crowd.enter(), total: len(sandbox.Cores())}
	if each != settings.AllCores {
		if c.lease, err = sandbox.LeaseCores(min(seats*c.each, max(c.each, c.total/c.games))); err != nil {
			a.crowd.leave()
			return nil, err
		}
	}
	c.areOwn()
	return c, nil
}

// of returns a seat's cores.
func (c *gameCores) of(seat int) (cores []int) {
	if c.lease == nil {
		return nil
	}
	for i := range c.each {
		cores = append(cores, c.lease.Cores[(seat*c.each+i)%len(c.lease.Cores)])
	}
	slices.Sort(cores)
	return slices.Compact(cores)
}

// areOwn reports whether each seat has its cores to itself. The first time
// that they are too few, it tells the user.
func (c *gameCores) areOwn() bool {
	const unfair = "so a bot that thinks in another's turn slows it down, and one that uses its whole clock may lose on time"
	var warning string
	switch {
	case c.lease == nil && c.games <= c.total:
		return false
	case c.lease == nil:
		warning = fmt.Sprintf("%d games share %d cores, so bots that use their whole clock may lose on time", c.games, c.total)
	case c.games*c.seats*c.each > c.total && (len(c.lease.Cores) < c.seats*c.each || c.lease.Shared()):
		warning = fmt.Sprintf("seats share cores: %d are wanted and this machine has %d, %s", c.games*c.seats*c.each, c.total, unfair)
	case c.lease.Shared():
		warning = "seats share cores with another run on this machine, " + unfair
	default:
		return true
	}
	c.arena.crowd.warned.Do(func() { c.arena.Note(warning) })
	return false
}

func (c *gameCores) release() {
	if c.lease != nil {
		c.lease.Release()
	}
	c.arena.crowd.leave()
}
