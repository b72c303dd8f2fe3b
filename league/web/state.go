package web

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"agon/game/reversi"
	"agon/hub"
	hubreversi "agon/hub/reversi"
	"agon/league/catalog"
	"agon/league/practice"
	"agon/league/store"
)

// heartbeat is the longest silence on an event stream.
const heartbeat = 20 * time.Second

// A gameState is a practice game as one visitor sees it.
type gameState struct {
	ID       reversi.GameID   `json:"id"`
	Name     string           `json:"name"`
	Size     reversi.Size     `json:"size"`
	MoveTime int64            `json:"move_time_ms"`
	Stage    hubreversi.Stage `json:"stage"`
	Status   string           `json:"status"`
	Board    []string         `json:"board"` // rows of B, W and *, the top one first
	ToMove   int              `json:"to_move"`
	Legal    []string         `json:"legal"`
	Moves    reversi.MoveList `json:"moves"`
	Seats    [2]seatState     `json:"seats"`
	Replay   string           `json:"replay,omitempty"` // its page, from the top of the site
}

type seatState struct {
	practice.Seat
	Discs int        `json:"discs"`
	Ready bool       `json:"ready"`
	Yours bool       `json:"yours"`
	Fault *hub.Fault `json:"fault,omitempty"`
}

func stateOf(game *practice.Game, view hubreversi.View, v practice.Visitor) gameState {
	p := &view.Position
	state := gameState{
		ID: view.ID, Name: view.Name, Size: p.Size(), MoveTime: view.MoveTime.Milliseconds(), Stage: view.Stage,
		Board: boardRows(&p.Board), ToMove: int(p.ToMove), Legal: []string{}, Moves: view.Moves,
	}
	for c, player := range view.Players {
		_, yours := game.Seat(v, player.Color)
		seat := practice.Seat{Kind: game.Kinds[c], Name: player.Name}
		state.Seats[c] = seatState{seat, p.Count(player.Color), player.Ready, yours, publicFault(view.Faults[c])}
	}
	if view.Stage == hubreversi.Playing {
		for _, square := range p.Moves() {
			state.Legal = append(state.Legal, square.String())
		}
	}
	if number := game.Number(); number > 0 {
		state.Replay = fmt.Sprintf("tournaments/%s%s/game-%d.html", store.PracticePrefix, catalog.Reversi, number)
	}
	state.Status = status(&view, state.Seats)
	return state
}

func boardRows(b *reversi.Board) (rows []string) {
	for row := range int(b.Size()) {
		var line strings.Builder
		for col := range int(b.Size()) {
			line.WriteString(b.At(reversi.Square{Col: col, Row: row}).String())
		}
		rows = append(rows, line.String())
	}
	slices.Reverse(rows)
	return rows
}

func status(view *hubreversi.View, seats [2]seatState) string {
	mover := view.Position.ToMove
	switch {
	case view.Stage == hubreversi.Ended:
		return "Ended without a result"
	case view.Stage == hubreversi.Over && view.Faults != [2]*hub.Fault{}:
		return view.Verdict().String() + " by forfeit"
	case view.Stage == hubreversi.Over:
		return fmt.Sprintf("%v, %d to %d", view.Verdict(), max(seats[0].Discs, seats[1].Discs), min(seats[0].Discs, seats[1].Discs))
	case seats[mover].Yours:
		return "Your move, as " + mover.String()
	case !seats[mover].Ready:
		return fmt.Sprintf("Waiting for %v's client", mover)
	case !seats[mover.Opponent()].Ready:
		return fmt.Sprintf("Waiting for %v's client", mover.Opponent())
	}
	return mover.String() + " to move"
}

// involves reports whether the visitor created the game or plays in it.
func involves(game *practice.Game, v practice.Visitor) bool {
	_, black := game.Seat(v, reversi.Black)
	_, white := game.Seat(v, reversi.White)
	return black || white || game.CreatedBy(v)
}

func (s *server) game(r *http.Request) (*practice.Game, error) {
	game, ok := s.Practice.Find(reversi.GameID(r.PathValue("id")))
	if !ok {
		return nil, notFound("game; it may have expired")
	}
	return game, nil
}

func (s *server) apiState(w http.ResponseWriter, r *http.Request) error {
	game, err := s.game(r)
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, stateOf(game, game.View(), visitor(r)))
}

// events sends a game's state whenever it changes. The last event is the only
// one whose stage is not "playing".
func (s *server) events(w http.ResponseWriter, r *http.Request) error {
	game, err := s.game(r)
	if err != nil {
		return err
	}
	defer s.streams.Add(-1)
	if s.streams.Add(1) > maxStreams {
		return errBusy
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	if r.Method == http.MethodHead {
		return nil
	}
	stream, v := http.NewResponseController(w), visitor(r)
	send := func(view hubreversi.View) bool {
		data, _ := json.Marshal(stateOf(game, view, v)) // no field can fail
		stream.SetWriteDeadline(time.Now().Add(writeTime))
		fmt.Fprintf(w, "data: %s\n\n", data)
		return stream.Flush() == nil
	}
	for follow(r.Context(), game, send) {
	}
	return nil
}

// follow sends a game's views for one heartbeat, and reports whether to go on.
func follow(ctx context.Context, game *practice.Game, send func(hubreversi.View) bool) bool {
	beat, cancel := context.WithTimeout(ctx, heartbeat)
	defer cancel()
	for view := range game.Watch(beat) {
		if view.Stage != hubreversi.Playing {
			select {
			case <-game.Closed():
				send(view)
			case <-ctx.Done():
			}
			return false
		}
		if !send(view) {
			return false
		}
	}
	return ctx.Err() == nil
}
