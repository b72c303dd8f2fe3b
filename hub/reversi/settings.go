// Package reversi referees Reversi. Play runs one game on given connections,
// for tournaments. A Lobby hosts many games on one port, for practice.
//
// Both keep each game in a Table, which knows the position and the seats but
// no connection, and drive each connection from a session of its own.
package reversi

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"agon/game/reversi"
)

// Defaults and limits of the clocks.
const (
	DefaultMoveTime  = 3 * time.Second
	DefaultReplyTime = 5 * time.Second
	DefaultPace      = 20 * time.Millisecond
	MaxMoveTime      = 24 * time.Hour
)

// Settings describe a game for Play. A zero field has its default, except Pace.
type Settings struct {
	ID       reversi.GameID   `json:"id,omitempty"` // what clients must ask for; empty accepts any
	Size     reversi.Size     `json:"size"`
	MoveTime time.Duration    `json:"move_time"`
	Opening  reversi.MoveList `json:"opening,omitempty"` // moves already played
	Protocol reversi.Protocol `json:"protocol"`          // 1 or 2
	// ProtocolSetting is how the user sets Protocol, such as a flag. The fault
	// of a client with another version names it.
	ProtocolSetting string `json:"-"`
	// Pace is the pause between lines that real clients cannot take in one
	// read. Zero means none, so give DefaultPace unless the bots are known.
	Pace time.Duration `json:"pace"`
	// ReplyTime bounds every answer but a move.
	ReplyTime time.Duration `json:"reply_time,omitempty"`
}

// Check returns the error with which Play would refuse the settings.
func (s Settings) Check() error {
	_, _, err := s.prepare()
	return err
}

// WithOpening returns the settings with an opening of random moves, which is
// the same for the same seed and leaves the game unfinished. The settings must
// pass Check.
func (s Settings) WithOpening(plies int, seed uint64) Settings {
	first := cmp.Or(s.Protocol, reversi.Protocol1).First()
	s.Opening = reversi.Opening(cmp.Or(s.Size, reversi.DefaultSize), first, plies, seed)
	return s
}

func (s Settings) prepare() (dialect, *Table, error) {
	d, err := newDialect(s.Protocol, s.ProtocolSetting, s.Pace, s.ReplyTime)
	if err != nil {
		return d, nil, err
	}
	table, err := newTable(Plan{ID: s.ID, Size: s.Size, MoveTime: s.MoveTime, Opening: s.Opening}, d, 0)
	return d, table, err
}

// dialect is how a server talks, whichever game a client asks for.
type dialect struct {
	protocol        reversi.Protocol
	protocolSetting string
	pace, replyTime time.Duration
}

func newDialect(protocol reversi.Protocol, setting string, pace, replyTime time.Duration) (dialect, error) {
	d := dialect{cmp.Or(protocol, reversi.Protocol1), setting, pace, cmp.Or(replyTime, DefaultReplyTime)}
	switch {
	case d.protocol != reversi.Protocol1 && d.protocol != reversi.Protocol2:
		return d, fmt.Errorf("the protocol is %d, but must be 1 or 2", protocol)
	case pace < 0 || replyTime < 0:
		return d, errors.New("the pace and the reply time cannot be negative")
	}
	return d, nil
}

// A Plan describes a game for a Lobby. A zero field has its default.
type Plan struct {
	ID       reversi.GameID // by default random letters and digits, as many as the protocol has
	Name     string
	Size     reversi.Size
	MoveTime time.Duration
	Opening  reversi.MoveList // moves already played
	Seats    [2]SeatPlan      // indexed by reversi.Color
}

// A SeatPlan says who plays one side.
type SeatPlan struct {
	Name string
	// Hosted keeps the seat from the lobby's clients. It is played through
	// Table.Move, with no clock, or by the client given to Table.Attach.
	Hosted bool
}

// withDefaults returns the plan with its defaults filled in.
func (p Plan) withDefaults(protocol reversi.Protocol) (Plan, error) {
	p.ID = cmp.Or(p.ID, reversi.GameID(strings.ToLower(rand.Text()[:protocol.IDLength()])))
	p.Name = cmp.Or(p.Name, time.Now().Format("Game from 2006-01-02 15:04"))
	p.Size = cmp.Or(p.Size, reversi.DefaultSize)
	p.MoveTime = cmp.Or(p.MoveTime, DefaultMoveTime)
	problems := []error{p.ID.Check(), reversi.CheckName(p.Name), p.Size.Check()}
	for i := range p.Seats {
		p.Seats[i].Name = cmp.Or(p.Seats[i].Name, reversi.Color(i).PlayerName())
		problems = append(problems, reversi.CheckName(p.Seats[i].Name))
	}
	if p.MoveTime < time.Millisecond || p.MoveTime > MaxMoveTime {
		problems = append(problems, fmt.Errorf("the move time is %v, but must be from 1ms to %v", p.MoveTime, MaxMoveTime))
	}
	return p, errors.Join(problems...)
}
