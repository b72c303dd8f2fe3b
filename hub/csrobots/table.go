package csrobots

import (
	"cmp"
	"context"
	"slices"
	"sync"

	game "agon/game/csrobots"
)

// A table is a game and the players of its living robots.
type table struct {
	*game.Game
	players []*player
	waiting []*player // welcomed, but not yet on the map
	leaving sync.WaitGroup
	// busy is held between turns, for the watchdog. A turn itself may rightly wait for ever.
	busy sync.Mutex
}

// The hooks are what a server or a tournament adds to the game loop. Any may be nil.
type hooks struct {
	arrivals func() []*player     // the players who have joined since the last call
	updated  func(dead []*player) // at the start and after each turn
	played   func(map[game.RobotID]game.Command)
}

// run is the game loop. It fails only if ctx is cancelled.
func (t *table) run(ctx context.Context, h hooks) error {
	for t.betweenTurns(h); !t.Over(); t.betweenTurns(h) {
		commands, err := t.turn(ctx)
		if err != nil {
			return err
		}
		if h.played != nil {
			h.played(commands)
		}
	}
	return nil
}

func (t *table) betweenTurns(h hooks) {
	t.busy.Lock()
	defer t.busy.Unlock()
	if h.arrivals != nil {
		t.waiting = append(t.waiting, h.arrivals()...)
	}
	slices.SortFunc(t.waiting, func(a, b *player) int { return cmp.Compare(a.robot.ID, b.robot.ID) })
	dead := t.update()
	if h.updated != nil {
		h.updated(dead)
	}
}

// update puts on the map each waiting player whose starting cell is free, and
// gives every player its update. It dismisses and returns those whose robots have died.
func (t *table) update() (dead []*player) {
	present := len(t.players)
	t.waiting = slices.DeleteFunc(t.waiting, func(p *player) bool {
		joined := t.Join(p.robot.ID)
		if joined {
			t.players = append(t.players, p)
		}
		return joined
	})
	for _, p := range t.players[present:] {
		p.unsent = game.EncodeUpdate(t.Appearances(p.robot.ID))
	}
	for _, p := range t.players[:present] {
		p.unsent = game.EncodeUpdate(t.UpdateFor(p.robot.ID))
		if t.Death(p.robot.ID) == game.Broke {
			p.fault = nil // no answer could have saved it
		}
		if t.Death(p.robot.ID) != "" {
			dead = append(dead, p)
			t.leaving.Go(p.dismiss)
		}
	}
	t.players = slices.DeleteFunc(t.players, func(p *player) bool { return t.Death(p.robot.ID) != "" })
	return dead
}

// turn asks all the players at once, plays their commands and returns them. It
// fails only if ctx is cancelled, and then nothing is played.
func (t *table) turn(ctx context.Context) (map[game.RobotID]game.Command, error) {
	var (
		asking   sync.WaitGroup
		mu       sync.Mutex
		commands = make(map[game.RobotID]game.Command)
	)
	for i, robot := range t.Living() { // in the order of joining, like the players
		asking.Go(func() {
			if command, ok := t.players[i].ask(t.PackagesAt(robot.At)); ok {
				mu.Lock()
				defer mu.Unlock()
				commands[robot.ID] = command
			}
		})
	}
	asking.Wait()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t.Play(commands)
	return commands, nil
}

// close hangs up on everyone, and waits until that is done.
func (t *table) close() {
	for _, p := range slices.Concat(t.players, t.waiting) {
		t.leaving.Go(func() { p.conn.Hangup(nil) })
	}
	t.leaving.Wait()
}
