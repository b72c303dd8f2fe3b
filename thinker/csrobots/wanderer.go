package csrobots

import (
	"fmt"

	game "agon/game/csrobots"
	"agon/internal/level"
)

// A wanderer is level 0. It walks at random, though never into water, picks up
// what it finds, and delivers whatever is addressed to a cell that it crosses.
type wanderer struct {
	board  *game.Map
	player level.Player
}

func (w wanderer) decide(view *game.View) game.Command {
	me := view.Me
	if drop, ok := delivery(me); ok {
		return drop
	}
	var choices []game.Command
	if load := fill(view.Pile(me.At).Packages, me.Room()); len(load) > 0 {
		choices = append(choices, pick(load))
	}
	for _, d := range game.Directions() {
		if w.board.At(me.At.Step(d)).Walkable() {
			choices = append(choices, step(d))
		}
	}
	if len(choices) == 0 {
		return game.Wait()
	}
	// Every turn costs money, so no two turns draw the same numbers.
	return choices[w.player.Random(fmt.Append(nil, me.At, me.Money)).IntN(len(choices))]
}
