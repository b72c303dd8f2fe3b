package build

import (
	"errors"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"agon/league/internal/team"
)

const (
	runFile = "run"
	// asideFile keeps a team's own "run" when ours takes its place.
	asideFile = "run.submitted"
)

var (
	plainWord     = regexp.MustCompile(`^[\w./:=+,@%-]+$`)
	simpleCommand = regexp.MustCompile(`^[^\s=;&|(]+(\s[^;&|\n]*)?$`)
)

// quote writes arguments so that a shell reads them back unchanged.
func quote(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		if words[i] = arg; !plainWord.MatchString(arg) {
			words[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

// shellCommand lets staff's command replace the shell, where it can.
func shellCommand(command string) string {
	command = strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(command), `"$@"`))
	if simpleCommand.MatchString(command) && !strings.HasPrefix(command, "exec ") {
		return "exec " + command
	}
	return command
}

// writeRun writes a "run" that passes its arguments on to a command.
func (j *Job) writeRun(command string) error {
	if err := j.setRunAside(); err != nil {
		return err
	}
	j.Log = append(j.Log, "agon: run does: "+command+"\n"...)
	return writeScript(j.Root, "#!/bin/sh\n"+command+` "$@"`)
}

func (j *Job) setRunAside() error {
	moved, err := setAside(j.Root)
	if moved {
		j.Note("renamed its own run to " + asideFile)
	}
	return err
}

func setAside(root *os.Root) (moved bool, err error) {
	if _, err := root.Lstat(runFile); errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return true, errors.Join(root.RemoveAll(asideFile), root.Rename(runFile, asideFile))
}

func writeScript(root *os.Root, text string) error {
	return errors.Join(root.WriteFile(runFile, []byte(text+"\n"), 0o755), root.Chmod(runFile, 0o755))
}

// WriteFailure gives a failed team a "run" that only states the reason.
func WriteFailure(root *os.Root, reason string) error {
	if _, err := setAside(root); err != nil {
		return err
	}
	return writeScript(root, team.FailureHeader+quote([]string{"printf", `%s\n`, reason})+" >&2\nexit 1")
}
