// Package build turns an unpacked submission into a bot: it repairs scripts,
// compiles, finds the program and writes "run".
//
// The student's code runs only through a Runner. All else reads and writes the
// folder through an os.Root, since a build may leave links to anywhere.
package build

import (
	"context"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"agon/hub"
	"agon/league/internal/collect/unpack"
	"agon/league/internal/toolchain"
)

// Choices override what would be guessed. Empty ones override nothing.
type Choices struct {
	Build   string `toml:"build"`   // a shell command
	Run     string `toml:"run"`     // a shell command, which gets the bot's arguments
	Program string `toml:"program"` // a file or a Java class
}

// A Command is one step of a build.
type Command struct {
	Dir   string // its folder, where what it writes is kept
	Args  []string
	Allow []string // more folders to read
	Env   []string
}

// A Runner runs a command confined. The command's failure is a fault in the
// result, and an error is our own.
type Runner func(context.Context, Command) (hub.SeatResult, error)

// A Failure says why a submission cannot play.
type Failure struct {
	Reason string
	// Passing is set if the cause lies with this machine, so that the same
	// build is worth trying again.
	Passing bool
}

func (f *Failure) Error() string { return f.Reason }

func failf(format string, args ...any) error { return &Failure{Reason: fmt.Sprintf(format, args...)} }

// A Journal is the account of collecting one team.
type Journal struct {
	Notes []string // the repairs and the guesses
	Log   []byte   // the notes, the commands and their output
}

const maxNotes = 20

// Note records a repair or a guess.
func (j *Journal) Note(note string) {
	if len(j.Notes) > maxNotes {
		return
	}
	if len(j.Notes) == maxNotes {
		note = "and more"
	}
	j.Notes, j.Log = append(j.Notes, note), fmt.Appendf(j.Log, "agon: %s\n", note)
}

// A Job is the build of one submission.
type Job struct {
	Root *os.Root
	Choices
	// Harness is set if the game starts a bot that has no "run" of its own.
	Harness bool
	Kit     []string // the files that are the game's, and not the team's
	Runner  Runner
	*Journal

	// File is set by Do if the team handed in one source file for the harness to load.
	File string

	files files // as last scanned
}

// Do builds the submission in place. A *Failure is the submission's.
func (j *Job) Do(ctx context.Context) error {
	if err := j.scan(); err != nil {
		return err
	}
	if len(j.files) == 0 {
		return failf("the submission is empty")
	}
	if own := toolchain.Find(j.Languages()...).Bin; len(own) > 0 {
		j.Log = fmt.Appendf(j.Log, "agon: with the tools in %s\n", strings.Join(own, " and "))
	}
	if err := j.repair(); err != nil {
		return err
	}
	r, err := j.recipe()
	if err != nil {
		return err
	}
	submitted := j.files
	if len(r.steps) > 0 {
		if err := j.compile(ctx, r); err != nil {
			return err
		}
	} else if j.Harness {
		j.File = j.onlySource()
	}
	switch own, _ := j.files.find(runFile); {
	case j.Run != "":
		return j.writeRun(shellCommand(j.Run))
	case j.Program == "" && (own.kind == script || own.kind == native):
		return j.Root.Chmod(runFile, 0o755)
	case j.Program == "" && j.Harness:
		return j.setRunAside()
	}
	p := r.program
	if p.name == "" {
		if p, err = j.findProgram(submitted); err != nil {
			return err
		}
	}
	if p.name == runFile {
		return j.Root.Chmod(runFile, 0o755)
	}
	if p.check != nil {
		if err := j.step(ctx, p.check); err != nil {
			return err
		}
	}
	return j.writeRun("exec " + quote(p.args))
}

func (j *Job) onlySource() string {
	own := j.files.where(func(f file) bool {
		return (unpack.IsSource(f.name) || path.Ext(f.name) == ".jar") && !slices.Contains(j.Kit, f.name)
	})
	if len(own) != 1 {
		return ""
	}
	return own[0].name
}

func (j *Job) compile(ctx context.Context, r recipe) error {
	if err := j.dropStale(); err != nil {
		return err
	}
	var failure error
	for i := 0; i < len(r.steps) && failure == nil; i++ {
		failure = j.step(ctx, r.steps[i])
	}
	if err := j.tidy(); failure == nil && err != nil {
		return err
	}
	if failure != nil {
		return failure
	}
	return j.scan()
}

func (j *Job) step(ctx context.Context, args []string) error {
	tools := toolchain.Find(j.Languages()...)
	c := Command{Dir: j.Root.Name(), Args: args, Allow: tools.Read, Env: append([]string{tools.Variable()}, offline...)}
	result, err := j.Runner(ctx, c)
	if err != nil {
		return err
	}
	j.Log = fmt.Appendf(j.Log, "$ %s\n", quote(args))
	if len(result.Log) > 0 {
		j.Log = fmt.Appendf(j.Log, "%s\n", strings.TrimRight(string(result.Log), "\n"))
	}
	if result.Fault == nil {
		return nil
	}
	return explain(result)
}
