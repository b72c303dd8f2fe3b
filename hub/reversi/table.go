package reversi

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"
	"time"

	"agon/game/reversi"
	"agon/hub"
)

// ErrEnded means that a game was ended from outside before it was over.
var ErrEnded = errors.New("the game was ended before it was over")

// A Table is one game. Any goroutine may call its methods.
type Table struct {
	plan    Plan
	dialect dialect
	rejoin  time.Duration // how long a failed client's seat is kept

	mu       sync.Mutex
	changed  chan struct{} // closed and replaced at every change
	position reversi.Position
	moves    reversi.MoveList
	seats    [2]seat
	stage    Stage
}

// A Stage is how far a game has come.
type Stage string

// The stages. A game leaves Playing once, and for good.
const (
	Playing Stage = "playing"
	Over    Stage = "over"  // by the rules or by a forfeit
	Ended   Stage = "ended" // from outside, with no result
)

// A View is a game at one moment. Its arrays are indexed by reversi.Color.
type View struct {
	ID       reversi.GameID
	Name     string
	MoveTime time.Duration
	Players  [2]reversi.Player // a hosted seat is always ready
	Position reversi.Position
	Moves    reversi.MoveList // the opening included; read-only
	Stage    Stage
	// Faults says why each absent client left. Once the game is Over, these
	// are the forfeits.
	Faults [2]*hub.Fault
}

// Verdict says who won a game that is Over. Two forfeits are a draw.
func (v *View) Verdict() reversi.Verdict {
	switch black, white := v.Faults[reversi.Black] != nil, v.Faults[reversi.White] != nil; {
	case black && white:
		return reversi.Draw
	case black:
		return reversi.WhiteWins
	case white:
		return reversi.BlackWins
	}
	return v.Position.Leader()
}

func newTable(plan Plan, d dialect, rejoin time.Duration) (*Table, error) {
	plan, err := plan.withDefaults(d.protocol)
	if err != nil {
		return nil, err
	}
	t := &Table{plan: plan, dialect: d, rejoin: rejoin, changed: make(chan struct{}), stage: Playing}
	t.position, t.moves = reversi.Start(plan.Size, d.protocol.First()), slices.Clone(plan.Opening)
	for i, move := range t.moves {
		if err := t.position.Play(move); err != nil {
			return nil, fmt.Errorf("move %d of the opening: %w", i+1, err)
		}
	}
	if t.position.Over() {
		return nil, errors.New("the opening leaves no move to play")
	}
	return t, nil
}

// ID returns what clients send to join the game.
func (t *Table) ID() reversi.GameID { return t.plan.ID }

// View returns the game as it is now.
func (t *Table) View() View {
	view, _ := t.snapshot()
	return view
}

// snapshot returns the game, and a channel that closes when it next changes.
func (t *Table) snapshot() (View, <-chan struct{}) {
	t.mu.Lock()
	defer t.mu.Unlock()
	view := View{
		ID: t.plan.ID, Name: t.plan.Name, MoveTime: t.plan.MoveTime,
		Position: t.position, Moves: slices.Clip(t.moves), Stage: t.stage,
	}
	for c, planned := range t.plan.Seats {
		view.Players[c] = reversi.Player{Color: reversi.Color(c), Name: planned.Name, Ready: planned.Hosted || t.seats[c].client != nil}
		view.Faults[c] = t.seats[c].fault
	}
	return view, t.changed
}

func (t *Table) notifyLocked() {
	close(t.changed)
	t.changed = make(chan struct{})
}

// Watch yields the game now and after each change, until it has yielded a
// stage other than Playing or ctx is cancelled. A slow watcher holds nobody
// up: it skips to the latest view.
func (t *Table) Watch(ctx context.Context) iter.Seq[View] {
	return func(yield func(View) bool) {
		for {
			view, changed := t.snapshot()
			if !yield(view) || view.Stage != Playing {
				return
			}
			select {
			case <-changed:
			case <-ctx.Done():
				return
			}
		}
	}
}

// Move plays for a hosted seat that has no client attached. A move that is
// illegal or out of turn changes nothing, and the error says why.
func (t *Table) Move(c reversi.Color, square reversi.Square) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.stage != Playing:
		return errors.New("the game is over")
	case c != t.position.ToMove:
		return fmt.Errorf("it is %v's turn", t.position.ToMove)
	case !t.plan.Seats[c].Hosted || t.seats[c].client != nil:
		return fmt.Errorf("%v is played by a client", c)
	}
	return t.playLocked([]reversi.Square{square})
}

// play makes the moves of the client whose turn it is. If its opponent has
// forfeited meanwhile, they no longer matter.
func (t *Table) play(chain []reversi.Square) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.stage != Playing {
		return nil
	}
	return t.playLocked(chain)
}

func (t *Table) playLocked(chain []reversi.Square) error {
	if err := t.position.PlayChain(chain); err != nil {
		return err
	}
	t.moves = append(t.moves, chain...)
	if t.position.Over() {
		t.stage = Over
		for c := range t.seats {
			t.seats[c].clearFault()
		}
	}
	t.notifyLocked()
	return nil
}

// end stops a game that is not over, and turns its clients out.
func (t *Table) end() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.stage != Playing {
		return
	}
	t.stage = Ended
	for c := range t.seats {
		t.seats[c].clearFault()
		if client := t.seats[c].client; client != nil {
			client.cancel()
		}
	}
	t.notifyLocked()
}

// Wait returns the result once the game is over and its clients have been
// told. Seats are indexed by reversi.Color, and scores are discs. It fails
// with ErrEnded or the context's error.
func (t *Table) Wait(ctx context.Context) (hub.Result, error) {
	for {
		view, changed := t.snapshot()
		switch {
		case view.Stage == Ended:
			return hub.Result{}, ErrEnded
		case view.Stage == Over && t.hasNoClients():
			return t.result(&view), nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return hub.Result{}, ctx.Err()
		}
	}
}

func (t *Table) result(view *View) hub.Result {
	record := reversi.Record{Size: t.plan.Size, First: t.dialect.protocol.First(), Opening: len(t.plan.Opening), Moves: view.Moves}
	var result hub.Result
	for _, player := range view.Players {
		c := player.Color
		result.Seats = append(result.Seats, hub.SeatResult{Score: int64(view.Position.Count(c)), Fault: view.Faults[c]})
		if view.Faults[c] != nil {
			record.Forfeits = append(record.Forfeits, c)
		}
	}
	if record.Forfeits == nil {
		result.PlaceByScore()
	}
	result.Record = record.Encode()
	return result
}
