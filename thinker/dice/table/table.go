// Package table stores a Dice strategy compactly.
//
// A table is a zip archive with one member for each need of the mover, in rising
// order. A member holds one threshold byte for each pair of the opponents' needs.
// A bot thus unpacks only the few members that its game passes through.
package table

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"strconv"

	"agon/thinker/dice/solver"
)

// Write stores strategy for all needs up to goal, which is at most 255.
func Write(w io.Writer, goal int, strategy solver.Strategy) error {
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestCompression)
	})
	for own := 1; own <= goal; own++ {
		thresholds := make([]byte, 0, goal*goal)
		for next := 1; next <= goal; next++ {
			for previous := 1; previous <= goal; previous++ {
				thresholds = append(thresholds, byte(strategy(solver.Needs{own, next, previous})))
			}
		}
		member, err := archive.Create(strconv.Itoa(own))
		if err != nil {
			return err
		}
		if _, err := member.Write(thresholds); err != nil {
			return err
		}
	}
	return archive.Close()
}

// Table is a stored strategy. It is not safe for concurrent use.
type Table struct {
	members  []*zip.File
	unpacked [][]byte // beside members; nil until first used
}

// Open reads what Write wrote. The table keeps data, which must not change.
func Open(data []byte) (*Table, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("strategy table: %w", err)
	}
	return &Table{members: archive.File, unpacked: make([][]byte, len(archive.File))}, nil
}

// Threshold returns the turn total at which the mover saves.
func (t *Table) Threshold(needs solver.Needs) (int, error) {
	goal := len(t.members)
	if min(needs[0], needs[1], needs[2]) < 1 || max(needs[0], needs[1], needs[2]) > goal {
		return 0, fmt.Errorf("strategy table: needs %v are not all from 1 to %d", needs, goal)
	}
	own := needs[0] - 1
	if t.unpacked[own] == nil {
		thresholds, err := unpack(t.members[own], goal*goal)
		if err != nil {
			return 0, fmt.Errorf("strategy table: member %d: %w", needs[0], err)
		}
		t.unpacked[own] = thresholds
	}
	return int(t.unpacked[own][(needs[1]-1)*goal+needs[2]-1]), nil
}

func unpack(member *zip.File, size int) ([]byte, error) {
	if member.UncompressedSize64 != uint64(size) {
		return nil, fmt.Errorf("it has %d bytes, not %d", member.UncompressedSize64, size)
	}
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r) // reading to the end verifies the checksum
}
