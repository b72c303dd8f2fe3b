// Package csrobots chooses a CSRobots player's commands.
package csrobots

import (
	"runtime/debug"

	game "agon/game/csrobots"
	"agon/internal/level"
	"agon/thinker"
)

// Start is the argument to thinker.Takeover. The setup is from
// game.EncodeSetup, a position is an encoded view, and a move is a command's line.
func Start(setup thinker.Setup) (thinker.Func, error) {
	name, board, err := game.DecodeSetup(setup.Data)
	if err != nil {
		return nil, err
	}
	// The heap is mostly distance fields, which hold no pointers: collecting
	// often is cheap, and keeps garbage from doubling it.
	debug.SetGCPercent(25)
	seeded, _, err := level.Load(game.TopLevel)
	if err != nil {
		return nil, err
	}
	player := strategies(seeded)[name](board)
	var view game.View
	return func(request thinker.Request) ([]byte, error) {
		if err := view.Decode(request.Position); err != nil {
			return nil, err
		}
		return []byte(game.EncodeCommand(player.decide(&view))), nil
	}, nil
}

func strategies(seeded level.Player) map[game.Strategy]func(*game.Map) strategy {
	return map[game.Strategy]func(*game.Map) strategy{
		game.Smart:  newSmart,
		game.Dumb:   newDumb,
		game.Random: func(board *game.Map) strategy { return wanderer{board, seeded} },
	}
}

// A strategy plays one robot through one game. A new one can take over at any
// turn, since the view holds all that must not be forgotten.
type strategy interface {
	decide(*game.View) game.Command
}

func step(d game.Direction) game.Command {
	return game.Command{Bid: 1, Verb: game.Move, Direction: d}
}

func pick(packages []game.Package) game.Command {
	return game.Command{Bid: 1, Verb: game.Pick, Packages: game.IDs(packages)}
}

// delivery returns the command that drops whatever is addressed to the robot's
// cell, and whether anything is.
func delivery(me game.Robot) (game.Command, bool) {
	drop := game.Command{Bid: 1, Verb: game.Drop}
	for _, p := range me.Cargo {
		if p.Destination == me.At {
			drop.Packages = append(drop.Packages, p.ID)
		}
	}
	return drop, len(drop.Packages) > 0
}

// fill returns each of the packages, in order, that still fits in room.
func fill(packages []game.Package, room game.Amount) []game.Package {
	var load []game.Package
	for _, p := range packages {
		if p.Weight <= room {
			load = append(load, p)
			room -= p.Weight
		}
	}
	return load
}

// deliverable returns the packages that weigh at most room and whose
// destinations the robot can reach and does not shun.
func (a *atlas) deliverable(packages []game.Package, room game.Amount) []game.Package {
	var good []game.Package
	for _, p := range packages {
		if p.Weight <= room && a.reachable(p.Destination) && !a.shuns(p.Destination) {
			good = append(good, p)
		}
	}
	return good
}
