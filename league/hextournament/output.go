package hextournament

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	hubhex "agon/hub/hex"
)

// An output is the CSV file. Each row is written as its game ends, so that
// not even SIGKILL loses one, and close puts them in the schedule's order.
type output struct {
	file    *os.File
	regular bool // a pipe cannot be rewritten, so it gets its rows at the end
	rows    map[int][]string
	ordered bool
	last    int
}

func header() []string { return append([]string{"game"}, hubhex.Columns()...) }

func createOutput(path string) (*output, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil {
		err = hubhex.WriteCSV(file, header())
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return &output{file: file, regular: info.Mode().IsRegular(), rows: map[int][]string{}, ordered: true}, nil
}

func (o *output) add(game int, fields []string) error {
	o.rows[game] = append([]string{strconv.Itoa(game)}, fields...)
	o.ordered, o.last = o.ordered && game >= o.last, game
	if !o.regular {
		return nil
	}
	return hubhex.WriteCSV(o.file, o.rows[game])
}

func (o *output) writeRows(w io.Writer) error {
	var rows [][]string
	for _, game := range slices.Sorted(maps.Keys(o.rows)) {
		rows = append(rows, o.rows[game])
	}
	return hubhex.WriteCSV(w, rows...)
}

func (o *output) close() (err error) {
	switch {
	case !o.regular:
		err = o.writeRows(o.file)
	case !o.ordered:
		err = o.reorder()
	}
	return errors.Join(err, o.file.Close())
}

// reorder replaces the file whole, so that a failure leaves it as it was.
func (o *output) reorder() error {
	path, err := filepath.EvalSymlinks(o.file.Name())
	if err != nil {
		return err
	}
	info, err := o.file.Stat()
	if err != nil {
		return err
	}
	sorted, err := os.CreateTemp(filepath.Dir(path), ".hex-tournament-")
	if err != nil {
		return err
	}
	defer os.Remove(sorted.Name())
	if err := errors.Join(hubhex.WriteCSV(sorted, header()), o.writeRows(sorted), sorted.Chmod(info.Mode()), sorted.Close()); err != nil {
		return err
	}
	return os.Rename(sorted.Name(), path)
}
