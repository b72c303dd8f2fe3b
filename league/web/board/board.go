// Package board draws the positions of a recorded game as SVG.
//
// A picture is a ground that never changes, and pieces on it. A replay lists
// only the pieces that each step changes, so its size follows the number of
// moves rather than the size of the board. Colours are left to the style sheet.
package board

import (
	"cmp"
	"context"
	"fmt"
	"html"
	"html/template"
	"maps"
	"slices"
	"strings"

	"agon/game"
	"agon/game/austerity"
	"agon/game/csrobots"
	"agon/game/dice"
	"agon/game/hex"
	"agon/game/reversi"
)

// PartSteps is the most steps in one Reel. A longer game comes in parts.
const PartSteps = 2500

// A Key names a piece. Those that begin with "^" are marks, which lie on top.
type Key string

// A Piece is a part of a picture that can change.
type Piece struct {
	Key    Key
	Markup template.HTML
}

// A Frame is one step.
type Frame struct {
	Note   string   `json:"note"`
	Scores []string `json:"scores"` // by seat
	// Changes lead here from the frame before. Empty markup removes a piece.
	Changes map[Key]template.HTML `json:"changes,omitempty"`
}

// A Reel is one part of a replay.
type Reel struct {
	Width, Height int
	Seats         []string // what the game calls each seat
	Ground        template.HTML
	Pieces, Marks []Piece // at the first frame
	Frames        []Frame
	First         int // the first frame's step; the starting position is step 0
	Last          int // the whole game's last step
}

// Parts returns the number of reels that the game takes.
func (r Reel) Parts() int { return max(1, (r.Last+PartSteps-1)/PartSteps) }

// Part returns which of them this is, counted from 1.
func (r Reel) Part() int { return r.First/PartSteps + 1 }

// Draw calls visit with each part of a game from the given one on, until that
// returns false. Each part begins with the step at which the one before ends.
// Names are the players', in seat order.
func Draw(ctx context.Context, replay game.Replayer, record game.Record, names []string, part int, visit func(Reel) bool) error {
	c := &canvas{names: names, pieces: map[Key]template.HTML{}}
	c.First, c.Last = (part-1)*PartSteps, -1
	err := replay(record, func(game.Step) bool {
		c.Last++
		return ctx.Err() == nil
	})
	if err != nil || part > c.Parts() {
		return cmp.Or(err, ctx.Err())
	}
	var failure error
	err = replay(record, func(step game.Step) bool {
		if failure = cmp.Or(ctx.Err(), c.draw(step)); failure != nil {
			return false
		}
		if c.at == min(c.First+PartSteps, c.Last) {
			if !visit(c.Reel) {
				return false
			}
			c.begin(step)
		}
		c.at++
		return true
	})
	return cmp.Or(failure, err)
}

// A canvas is a reel in the making.
type canvas struct {
	Reel
	at      int // the step being drawn
	names   []string
	pieces  map[Key]template.HTML
	changes map[Key]template.HTML // nil up to the first frame
	scores  []string
	robots  []csrobots.Robot // at the step before
}

func (c *canvas) draw(step game.Step) error {
	c.scores, c.changes = nil, nil
	if c.at > c.First {
		c.changes = map[Key]template.HTML{}
	}
	switch position := step.Position.(type) {
	case reversi.Position:
		c.reversi(&position)
	case *hex.Position:
		c.hex(position)
	case dice.Position:
		c.dice(position)
	case *austerity.Table:
		c.austerity(position)
	case *csrobots.Game:
		c.csrobots(position)
	default:
		return fmt.Errorf("there is no board for a %T", position)
	}
	if c.at == c.First {
		c.begin(step)
	} else if c.at > c.First {
		c.Frames = append(c.Frames, Frame{step.Note, c.scores, c.changes})
	}
	return nil
}

// begin starts a reel at the step that has just been drawn.
func (c *canvas) begin(step game.Step) {
	c.First, c.Frames, c.Pieces, c.Marks = c.at, []Frame{{Note: step.Note, Scores: c.scores}}, nil, nil
	for _, key := range slices.Sorted(maps.Keys(c.pieces)) {
		if key[0] == '^' {
			c.Marks = append(c.Marks, Piece{key, c.pieces[key]})
		} else {
			c.Pieces = append(c.Pieces, Piece{key, c.pieces[key]})
		}
	}
}

// put draws a piece, or removes it if markup is empty. Users' text must have
// gone through name.
func (c *canvas) put(key Key, markup string) {
	piece := template.HTML(markup)
	if c.pieces[key] == piece {
		return
	}
	if c.pieces[key] = piece; piece == "" {
		delete(c.pieces, key)
	}
	if c.changes != nil {
		c.changes[key] = piece
	}
}

func (c *canvas) lay(width, height int, ground string) {
	c.Width, c.Height, c.Ground = width, height, template.HTML(ground)
}

// name returns a player's name as markup, cut to fit on a board.
func (c *canvas) name(seat int) string {
	const room = 22
	if seat >= len(c.names) {
		return ""
	}
	name := []rune(c.names[seat])
	if len(name) > room {
		name = append(name[:room-1], '…')
	}
	return html.EscapeString(string(name))
}

func cell(x, y int) Key { return Key(fmt.Sprintf("%d,%d", x, y)) }

func label(class string, x, y int, markup string) string {
	return fmt.Sprintf(`<text class="%s" x="%d" y="%d">%s</text>`, class, x, y, markup)
}

func rect(class string, x, y, width, height, corner int) string {
	return fmt.Sprintf(`<rect class="%s" x="%d" y="%d" width="%d" height="%d" rx="%d"/>`, class, x, y, width, height, corner)
}

func circle(class string, x, y, radius int) string {
	return fmt.Sprintf(`<circle class="%s" cx="%d" cy="%d" r="%d"/>`, class, x, y, radius)
}

// times joins what draw returns for each number below n.
func times(n int, draw func(int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(draw(i))
	}
	return b.String()
}
