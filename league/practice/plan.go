package practice

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"agon/game/reversi"
	hubreversi "agon/hub/reversi"
	"agon/internal/level"
	"agon/internal/text"
)

// The bounds of a game's move time.
const (
	MinMoveTime = 100 * time.Millisecond
	MaxMoveTime = 5 * time.Minute
)

// A Kind says who plays a seat.
type Kind string

// The kinds of seat.
const (
	Client Kind = "client" // a student's, which joins by the game's ID
	Bot    Kind = "bot"    // ours
	Person Kind = "person" // in a browser, with no clock
)

// A Seat is one side of a Plan.
type Seat struct {
	Kind Kind   `json:"kind"`
	Name string `json:"name"`
	// Level is for our bot. Without one it plays as well as it can.
	Level *level.Level `json:"level,omitempty"`
}

// A Plan describes a Reversi game. A zero field has its default.
type Plan struct {
	Name     string       `json:"name"`
	Size     reversi.Size `json:"size"`
	MoveTime int          `json:"move_time_ms"`
	Black    Seat         `json:"black"`
	White    Seat         `json:"white"`
}

// seats returns the seats by reversi.Color, with their defaults filled in.
func (p Plan) seats() [2]Seat {
	seats := [2]Seat{p.Black, p.White}
	for c, seat := range seats {
		name := reversi.Color(c).PlayerName()
		if seat.Kind == Bot {
			name = "Agon"
			if seat.Level != nil {
				name = fmt.Sprint("Agon level ", *seat.Level)
			}
		}
		seats[c] = Seat{cmp.Or(seat.Kind, Client), cmp.Or(strings.TrimSpace(seat.Name), name), seat.Level}
	}
	return seats
}

// forLobby checks what the lobby does not.
func (p Plan) forLobby() (hubreversi.Plan, error) {
	plan := hubreversi.Plan{Name: strings.TrimSpace(p.Name), Size: p.Size, MoveTime: time.Duration(p.MoveTime) * time.Millisecond}
	least, most := MinMoveTime.Milliseconds(), MaxMoveTime.Milliseconds()
	if ms := int64(p.MoveTime); ms != 0 && (ms < least || ms > most) {
		return plan, fmt.Errorf("the move time is %d ms, but must be from %d to %d", ms, least, most)
	}
	for c, seat := range p.seats() {
		if seat.Kind != Client && seat.Kind != Bot && seat.Kind != Person {
			return plan, fmt.Errorf("a seat is for a client, a bot or a person, not %s", text.Excerpt(string(seat.Kind)))
		}
		if seat.Level != nil && (*seat.Level < 0 || *seat.Level > reversi.TopLevel) {
			return plan, fmt.Errorf("our bot's level is from 0 to %d, not %d", reversi.TopLevel, *seat.Level)
		}
		plan.Seats[c] = hubreversi.SeatPlan{Name: seat.Name, Hosted: seat.Kind != Client}
	}
	return plan, nil
}
