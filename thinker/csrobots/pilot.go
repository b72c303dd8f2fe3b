package csrobots

import (
	"math/rand/v2"

	game "agon/game/csrobots"
)

const (
	nearby     = 12 // rivals further than this are ignored
	leash      = 6  // getting this far from where it was counts as progress
	patience   = 24 // turns near rivals without progress that make a stall
	spellTurns = 4  // how long a stalled robot keeps to one way out
	maxHolds   = 6  // turns spent waiting for a dangerous cell to become safe
)

// A pilot runs errands among rivals: it chooses each step and each bid.
type pilot struct {
	*atlas
	me     game.Robot
	rivals map[game.Point]bool // those nearby

	anchor game.Point  // where the robot last made progress
	score  game.Amount // its score then
	stuck  int         // turns near rivals since then
	holds  int         // those of them that it chose to wait
	putOff int         // those of them spent on errands that it has put off
}

// observe begins a turn.
func (p *pilot) observe(view *game.View) {
	p.me = view.Me
	p.rivals = make(map[game.Point]bool)
	for _, rival := range view.Rivals {
		if rival.At.Distance(p.me.At) <= nearby {
			p.rivals[rival.At] = true
		}
	}
	p.stuck++
	if len(p.rivals) == 0 || p.me.Score != p.score || p.me.At.Distance(p.anchor) > leash {
		p.restart()
	}
}

// restart counts the present moment as progress.
func (p *pilot) restart() {
	p.anchor, p.score = p.me.At, p.me.Score
	p.stuck, p.holds, p.putOff = 0, 0, 0
}

// stalled reports whether rivals have kept the robot from progress for long.
// It then takes risks.
func (p *pilot) stalled() bool { return p.stuck > patience }

// hopeless decides whether to put an errand off: soon if the robot is fighting
// over a pile, and otherwise once taking risks and giving way have failed.
func (p *pilot) hopeless(e errand) bool {
	fighting := e.command.Verb == game.Pick && e.at.Distance(p.me.At) <= 2
	if spent := p.stuck - p.putOff; spent > 3*patience || fighting && spent > patience {
		p.putOff = p.stuck
		return true
	}
	return false
}

// steer returns this turn's command for an errand.
func (p *pilot) steer(e errand) game.Command {
	var command game.Command
	switch {
	case len(p.rivals) > 0:
		command = p.manoeuvre(e)
		command.Bid = min(p.bid(command), max(p.me.Money, 1))
	case p.me.At == e.at:
		command = e.command
	default:
		command = p.toward(p.me.At, e.at)
	}
	return command
}

func (p *pilot) manoeuvre(e errand) game.Command {
	here := p.me.At
	for _, d := range game.Directions() {
		if next := here.Step(d); p.rivals[next] && p.board.At(p.lineEnd(here, d)).Lethal() && p.danger(next) == safe {
			return step(d)
		}
	}
	if here == e.at {
		tolerated := exposed
		if len(e.command.Packages) == 0 {
			tolerated = safe
		} else if p.stalled() {
			tolerated = deadly
		}
		if p.danger(here) > tolerated {
			return p.flee()
		}
		return e.command
	}
	if d, giving := p.giveWay(); giving {
		if _, possible := p.stepCost(here, d); possible && p.danger(here.Step(d)) == safe {
			return step(d)
		}
		if p.danger(here) == safe {
			return game.Wait()
		}
	}
	d, found := p.detour(e.at)
	if !found {
		return p.toward(here, e.at)
	}
	if p.danger(here.Step(d)) > safe && p.danger(here) == safe && p.holds < maxHolds {
		p.holds++
		return game.Wait()
	}
	return step(d)
}

// giveWay breaks a deadlock with a rival that repeats itself. In a stall the
// robot spends half its spells heading in an arbitrary direction.
func (p *pilot) giveWay() (game.Direction, bool) {
	spell := rand.NewPCG(uint64(p.me.ID), uint64(p.stuck/spellTurns)).Uint64()
	return game.Directions()[spell%4], p.stuck > patience+spellTurns && spell/4%2 == 0
}

// flee returns the safest step.
func (p *pilot) flee() game.Command {
	best, least := game.Wait(), game.Unreachable
	for _, d := range game.Directions() {
		if cost, possible := p.stepCost(p.me.At, d); possible && cost < least {
			best, least = step(d), cost
		}
	}
	return best
}

// bid returns 1 unless a rival's command could change the outcome of this one.
func (p *pilot) bid(c game.Command) game.Amount {
	here := p.me.At
	idle := c.Verb != game.Move && len(c.Packages) == 0
	switch {
	case idle:
		return 1
	case p.danger(here) == deadly:
		return 2 + p.me.Money/16
	case p.touched(here):
		// Act before the push, and raise the stake while a rival keeps winning.
		return 2 + game.Amount(min(p.stuck, patience)/8)
	case c.Verb == game.Move && p.touched(here.Step(c.Direction)):
		// Of two robots that enter one cell, the later pushes the earlier.
		return -1
	}
	return 1
}
