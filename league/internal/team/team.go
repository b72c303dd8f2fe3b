// Package team reads and writes what agon collect knows of a team. That lies
// in the team's own folder, so it moves with the folder.
package team

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"agon/internal/text"
	"agon/internal/textfile"
	"agon/league/internal/toolchain"
)

// Folder holds the record and the build log, inside a team's folder. It is no
// part of the bot.
const Folder = ".agon"

const (
	recordFile = Folder + "/team.json"
	logFile    = Folder + "/build.log"
)

var stored = textfile.Format{MaxBytes: 4 << 20}

// A Platform is where a submission came from.
type Platform string

// The platforms. They are stored, so their text is fixed.
const (
	Plain      Platform = "" // a folder, or a list of repositories
	Moodle     Platform = "Moodle"
	Canvas     Platform = "Canvas"
	Blackboard Platform = "Blackboard"
	Gradescope Platform = "Gradescope"
)

// A Status says whether a team can play.
type Status string

// The statuses. They are stored and printed, so their text is fixed.
const (
	Ready  Status = "ready"
	Failed Status = "failed"
)

// An Identity says whose submission a folder holds.
type Identity struct {
	Team     string   `json:"team"` // the folder's name, and so the bot's
	ID       string   `json:"id"`   // the platform's key for the student or group
	Name     string   `json:"name"` // as the platform spells it
	Platform Platform `json:"platform,omitempty"`
	// Partners holds the ids of the others who handed in the same submission.
	Partners []string `json:"partners,omitempty"`
}

// A Record is the outcome of collecting one team.
type Record struct {
	Identity
	Status Status `json:"status"`
	Reason string `json:"reason,omitempty"` // of a failure, in one line
	// Interpreters are the languages whose toolchains the bot needs in a game.
	Interpreters []toolchain.Language `json:"interpreters,omitempty"`
	// File is the one source file that it handed in for a game's harness, or "".
	File   string `json:"file,omitempty"`
	Stamps Stamps `json:"stamps"`
}

// FailureHeader starts the "run" that a failed team is given.
const FailureHeader = "#!/bin/sh\n# This submission could not be built. See " + logFile + ".\n"

const maxReason = 300

// Failure returns the reason why the team at path cannot play. That is "" if it
// is ready, or if someone has given it another "run" since it failed.
func (r Record) Failure(path string) string {
	if r.Status != Failed {
		return ""
	}
	if run, _ := load(filepath.Join(path, "run")); !strings.HasPrefix(string(run), FailureHeader) {
		return ""
	}
	return OneLine(r.Reason)
}

// OneLine makes any text fit to be a reason.
func OneLine(reason string) string {
	runes := []rune(text.Line(strings.Join(strings.Fields(reason), " ")))
	if len(runes) > maxReason {
		return string(runes[:maxReason-len("...")]) + "..."
	}
	return string(runes)
}

// Stamps let a later run of agon collect tell what has changed.
type Stamps struct {
	Key    string `json:"key"`    // which team this is, whatever its folder is called
	Input  string `json:"input"`  // the submission and how it was built; "" to build it again
	Output string `json:"output"` // the folder as it was left
	// Attempt is greater for a later one of the team's submissions.
	Attempt int64 `json:"attempt,omitempty"`
}

// Read returns the record of the bot at path. If agon collect did not make
// it, collected is false and the record has only the bot's name, as both Team
// and Name.
func Read(path string) (r Record, collected bool, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return r, false, err
	}
	name := filepath.Base(path)
	plain := Record{Identity: Identity{Team: name, Name: name}, Status: Ready}
	file := filepath.Join(path, recordFile)
	data, err := load(file)
	if data == nil || err != nil {
		return plain, false, err
	}
	if err := json.Unmarshal(data, &r); err != nil {
		return plain, false, &textfile.Error{Name: file, Err: err}
	}
	return r, true, nil
}

// Log returns the repairs and the build's output for the bot at path, or "" if
// agon collect did not make it. The text is the student's: show it as such.
func Log(path string) (string, error) {
	data, err := load(filepath.Join(path, logFile))
	return string(data), err
}

// load returns nil for anything but a regular file.
func load(path string) ([]byte, error) {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || err == nil && !info.Mode().IsRegular() {
		return nil, nil
	}
	return stored.Load(path)
}

// Write stores the record and the log in a team's folder, in place of
// whatever a build may have left under their names.
func Write(dir *os.Root, r Record, log []byte) error {
	data, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	if err := errors.Join(dir.RemoveAll(Folder), dir.Mkdir(Folder, 0o777)); err != nil {
		return err
	}
	log = log[:min(int64(len(log)), stored.MaxBytes)]
	return errors.Join(dir.WriteFile(logFile, log, 0o666), dir.WriteFile(recordFile, append(data, '\n'), 0o666))
}
