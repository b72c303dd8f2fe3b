package rounds

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// load fills state from a file. It leaves state alone if the path is empty or
// there is no such file yet.
func load[State any](path string, state *State) error {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	// Gob leaves out zeros, so it must start from zeros.
	*state = *new(State)
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(state); err != nil {
		return fmt.Errorf("%s is no checkpoint of this trainer: %w", path, err)
	}
	return nil
}

// save replaces a file with state in one step, unless the path is empty.
func save[State any](path string, state *State) error {
	if path == "" {
		return nil
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(state); err != nil {
		return err
	}
	if err := os.WriteFile(path+".new", data.Bytes(), 0o644); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
