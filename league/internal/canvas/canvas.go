// Package canvas draws the positions of a recorded game as SVG.
//
// A picture is a ground that never changes, and pieces on it. A replay lists
// only the pieces that each step changes, so its size follows the number of
// moves rather than the size of the board. Colours are left to the style sheet.
package canvas

import (
	"cmp"
	"context"
	"fmt"
	"html"
	"html/template"
	"maps"
	"slices"

	"agon/game"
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

// A Style is a class of the style sheet that changes a whole picture's look.
type Style string

// The styles, beside the usual one, which is "".
const (
	Stones Style = "stones" // the two seats are black and white
	Framed Style = "framed" // a referee drew it, so the seats' colours are unknown
	Tiles  Style = "tiles"  // the picture's corners are not rounded off
)

// A Reel is one part of a replay.
type Reel struct {
	Width, Height int
	Seats         []string // what the game calls each seat
	Style         Style
	Legend        string // explains the picture, if it needs that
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
func Draw(ctx context.Context, replay game.Replayer, paint Painter, record game.Record, names []string, part int, visit func(Reel) bool) error {
	c := &Canvas{paint: paint, names: names, pieces: map[Key]template.HTML{}}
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
		if c.Step == min(c.First+PartSteps, c.Last) {
			if !visit(c.Reel) {
				return false
			}
			c.begin(step)
		}
		c.Step++
		return true
	})
	return cmp.Or(failure, err)
}

// A Painter brings a canvas up to date with a position. It is called for each
// step of one game, in order, and reports whether it knows the position's type.
type Painter func(c *Canvas, position fmt.Stringer) bool

// For returns the Painter that draws positions of type P.
func For[P fmt.Stringer](draw func(*Canvas, P)) Painter {
	return func(c *Canvas, position fmt.Stringer) bool {
		p, ok := position.(P)
		if ok {
			draw(c, p)
		}
		return ok
	}
}

// A Canvas is the reel that is being drawn.
type Canvas struct {
	Reel
	Step   int      // the one being drawn
	Scores []string // at that step, by seat; the painter sets them

	paint   Painter
	names   []string
	pieces  map[Key]template.HTML
	changes map[Key]template.HTML // nil up to the first frame
}

func (c *Canvas) draw(step game.Step) error {
	c.Scores, c.changes = nil, nil
	if c.Step > c.First {
		c.changes = map[Key]template.HTML{}
	}
	if !c.paint(c, step.Position) {
		return fmt.Errorf("there is no board for a %T", step.Position)
	}
	if c.Step == c.First {
		c.begin(step)
	} else if c.Step > c.First {
		c.Frames = append(c.Frames, Frame{step.Note, c.Scores, c.changes})
	}
	return nil
}

// begin starts a reel at the step that has just been drawn.
func (c *Canvas) begin(step game.Step) {
	c.First, c.Frames, c.Pieces, c.Marks = c.Step, []Frame{{Note: step.Note, Scores: c.Scores}}, nil, nil
	for _, key := range slices.Sorted(maps.Keys(c.pieces)) {
		if key[0] == '^' {
			c.Marks = append(c.Marks, Piece{key, c.pieces[key]})
		} else {
			c.Pieces = append(c.Pieces, Piece{key, c.pieces[key]})
		}
	}
}

// Put draws a piece, or removes it if markup is empty. Users' text must have
// gone through Name.
func (c *Canvas) Put(key Key, markup string) {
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

// Has reports whether a piece is on the canvas.
func (c *Canvas) Has(key Key) bool { return c.pieces[key] != "" }

// Lay sets the picture's size and its ground.
func (c *Canvas) Lay(width, height int, ground string) {
	c.Width, c.Height, c.Ground = width, height, template.HTML(ground)
}

// Name returns a player's name as markup, cut to fit on a board.
func (c *Canvas) Name(seat int) string {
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
