// Package record is the record of a course's own game: the frames that its
// referee drew. A replay needs nothing else.
package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"agon/game"
)

// MaxBytes is the most that the frames of one game may take, as JSON.
const MaxBytes = 16 << 20

// A Frame is one step of a replay. All of it is untrusted text.
type Frame struct {
	Text    string `json:"text"`
	Caption string `json:"caption,omitempty"`
	SVG     string `json:"svg,omitempty"`
}

// A Position is a frame in its replay.
type Position struct {
	Frame
	Scores []int64 // by seat; nil before the last frame
}

func (p Position) String() string { return p.Text }

// Step returns the position as a step of a replay.
func (p Position) Step() game.Step { return game.Step{Note: p.Caption, Position: p} }

// blank stands in for the frames of a game that has none.
var blank = Frame{Text: "The referee drew no frames."}

// IsBlank reports whether the game has no frames at all.
func (p Position) IsBlank() bool { return p.Frame == blank }

// A Writer builds a record. Its zero value is ready.
type Writer struct {
	// A large record is kept in pieces, since one buffer that doubled as it
	// grew would take up to three times the room.
	pieces [][]byte
	latest bytes.Buffer // what follows the pieces
	size   int          // of all the frames, with their commas
}

const (
	opening   = `{"frames":[`
	pieceSize = 64 << 10
	large     = 4 << 20
)

// Add appends a frame. It fails if the record passes MaxBytes.
func (w *Writer) Add(frame Frame) error {
	before := w.latest.Len()
	if w.size > 0 {
		w.latest.WriteByte(',')
	}
	encoder := json.NewEncoder(&w.latest)
	encoder.SetEscapeHTML(false) // it would double the size of an SVG
	if err := encoder.Encode(frame); err != nil {
		return err
	}
	w.latest.Truncate(w.latest.Len() - len("\n"))
	if w.size += w.latest.Len() - before; w.size > MaxBytes {
		return fmt.Errorf("the frames of a game may take %d MiB in all", MaxBytes>>20)
	}
	if w.latest.Len() >= pieceSize {
		w.pieces = append(w.pieces, bytes.Clone(w.latest.Bytes()))
		w.latest.Reset()
	}
	return nil
}

// Finish returns the record, and empties the Writer. The digest of what the
// seats were told and said tells games apart whose frames are few or none.
func (w *Writer) Finish(scores []int64, digest []byte) game.Record {
	if w.size > large {
		debug.FreeOSMemory() // or the record would lie on top of its pieces and as much garbage again
	}
	listed, _ := json.Marshal(scores) // numbers cannot fail
	fmt.Fprintf(&w.latest, `],"scores":%s,"exchange":"%x"}`, listed, digest)
	all := slices.Concat([][]byte{[]byte(opening)}, w.pieces, [][]byte{w.latest.Bytes()})
	*w = Writer{}
	return bytes.Join(all, nil)
}

// Replay is a game.Replayer that visits Positions.
func Replay(record game.Record, visit func(game.Step) bool) error {
	var stored struct {
		Frames []Frame
		Scores []int64
	}
	err := json.Unmarshal(record, &stored)
	if err == nil && stored.Frames == nil {
		err = errors.New("it has no list of frames")
	}
	if err != nil {
		return fmt.Errorf("damaged record: %w", err)
	}
	if len(stored.Frames) == 0 {
		stored.Frames = []Frame{blank}
	}
	for i, frame := range stored.Frames {
		position := Position{Frame: frame}
		if i == len(stored.Frames)-1 {
			position.Scores = stored.Scores
		}
		if !visit(position.Step()) {
			break
		}
	}
	return nil
}
