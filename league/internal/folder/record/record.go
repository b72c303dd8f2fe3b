// Package record is the record of a course's own game: the frames that its
// referee drew. A replay needs nothing else.
package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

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

func (f Frame) String() string { return f.Text }

// A Writer builds a record. Its zero value is ready.
type Writer struct {
	data bytes.Buffer
}

const opening = `{"frames":[`

// Add appends a frame. It fails if the record passes MaxBytes.
func (w *Writer) Add(frame Frame) error {
	if w.data.Len() == 0 {
		w.data.WriteString(opening)
	} else {
		w.data.WriteByte(',')
	}
	encoder := json.NewEncoder(&w.data)
	encoder.SetEscapeHTML(false) // it would double the size of an SVG
	if err := encoder.Encode(frame); err != nil {
		return err
	}
	if w.data.Truncate(w.data.Len() - len("\n")); w.data.Len() > MaxBytes {
		return fmt.Errorf("the frames of a game may take %d MiB in all", MaxBytes>>20)
	}
	return nil
}

// Finish returns the record. The digest of what the seats were told and said
// tells games apart whose frames are few or none.
func (w *Writer) Finish(digest []byte) game.Record {
	if w.data.Len() == 0 {
		w.data.WriteString(opening)
	}
	fmt.Fprintf(&w.data, `],"exchange":"%x"}`, digest)
	return w.data.Bytes()
}

// Replay is a game.Replayer whose positions are Frames.
func Replay(record game.Record, visit func(game.Step) bool) error {
	var stored struct{ Frames []Frame }
	err := json.Unmarshal(record, &stored)
	if err == nil && stored.Frames == nil {
		err = errors.New("it has no list of frames")
	}
	if err != nil {
		return fmt.Errorf("damaged record: %w", err)
	}
	if len(stored.Frames) == 0 {
		stored.Frames = []Frame{{Text: "The referee drew no frames."}}
	}
	for _, frame := range stored.Frames {
		if !visit(game.Step{Note: frame.Caption, Position: frame}) {
			break
		}
	}
	return nil
}
