package collect

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"agon/hub"
	"agon/league/internal/collect/build"
	"agon/league/internal/collect/source"
	"agon/league/internal/collect/unpack"
	"agon/league/internal/team"
	"agon/league/internal/toolchain"
)

// collect brings one team's folder up to date.
func (r *run) collect(ctx context.Context, s source.Submission, journal *build.Journal) (Result, error) {
	earlier, known := r.class.records[s.Key]
	choices := r.Overrides.apply(s.Identity, r.Choices)
	sum, failure := s.Sum(ctx)
	if err := ours(ctx, failure); err != nil {
		return Result{}, err
	}
	if errors.Is(failure, source.ErrUnreachable) && earlier.Status == team.Ready {
		journal.Note("warning: kept as it was collected before: " + failure.Error())
		return Result{earlier, true}, nil
	}
	// The stamp depends on the status, since new limits matter only to a failure.
	stamp := func(status team.Status) string {
		inputs := fmt.Sprintf("%q", []string{sum, choices.Build, choices.Run, choices.Program, r.Setting, r.kitSum, fmt.Sprint(r.Harness, s.Identity)})
		if status == team.Failed {
			inputs += fmt.Sprint(r.Limits, failure)
		}
		return fmt.Sprintf("%x", sha256.Sum256([]byte(inputs)))
	}
	stamps := map[team.Status]string{team.Ready: stamp(team.Ready), team.Failed: stamp(team.Failed)}
	if known && earlier.Stamps.Input == stamps[earlier.Status] && !(r.Retry && earlier.Status == team.Failed) {
		return Result{earlier, true}, nil
	}

	if s.Attempt < earlier.Stamps.Attempt {
		journal.Note("warning: this attempt is older than the one that it replaces; to keep that one, name its source too")
	}

	scratch, err := os.MkdirTemp(r.class.scratch(), "team-")
	if err != nil {
		return Result{}, err
	}
	defer removeAll(scratch)
	dir := filepath.Join(scratch, "files")
	if failure == nil {
		if dir, failure = r.unpack(ctx, s, dir, journal); failure != nil {
			dir = filepath.Join(scratch, "nothing") // half of a bomb is not worth keeping
		}
	}
	if err := cmp.Or(ours(ctx, failure), os.MkdirAll(dir, 0o777)); err != nil {
		return Result{}, err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return Result{}, err
	}
	defer root.Close()
	job := build.Job{Root: root, Choices: choices, Harness: r.Harness, Journal: journal}
	for _, entry := range r.Kit {
		job.Kit = append(job.Kit, entry.Name)
	}
	if failure == nil {
		failure = r.build(ctx, &job)
	}
	if err := ours(ctx, failure); err != nil {
		return Result{}, err
	}

	record := team.Record{Identity: s.Identity, Status: team.Ready, File: job.File, Stamps: team.Stamps{Key: s.Key, Input: stamps[team.Ready], Attempt: s.Attempt}}
	record.Interpreters = slices.DeleteFunc(job.Languages(), func(l toolchain.Language) bool { return !l.IsInterpreted() })
	if failure != nil {
		record.Status, record.Reason, record.Stamps.Input = team.Failed, team.OneLine(failure.Error()), stamps[team.Failed]
		if f, ok := errors.AsType[*build.Failure](failure); ok && f.Passing {
			record.Stamps.Input = ""
		}
		journal.Log = fmt.Appendf(journal.Log, "agon: failed: %s\n", record.Reason)
		if err := build.WriteFailure(root, record.Reason); err != nil {
			return Result{}, err
		}
	}
	return Result{Record: record}, r.class.place(root, record, journal)
}

// unpack returns the project's folder, which is dir or lies below it.
func (r *run) unpack(ctx context.Context, s source.Submission, dir string, journal *build.Journal) (string, error) {
	if err := os.Mkdir(dir, 0o777); err != nil {
		return "", err
	}
	w, err := unpack.NewWriter(ctx, dir, unpack.Submission, journal.Note)
	if err != nil {
		return "", err
	}
	defer w.Close()
	if err := s.Unpack(ctx, w, journal.Note); err != nil {
		return "", err
	}
	top, err := w.Settle()
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, top), w.Entries(r.Kit, top)
}

func (r *run) build(ctx context.Context, job *build.Job) error {
	if err := unpack.DropStrayLinks(job.Root, job.Note); err != nil {
		return err
	}
	job.Runner = func(ctx context.Context, c build.Command) (hub.SeatResult, error) {
		result, err := r.Runner(ctx, c)
		if err != nil {
			err = runnerError{err}
		}
		return result, err
	}
	return job.Do(ctx)
}

// A runnerError is a failure to run a build at all.
type runnerError struct{ error }

func (e runnerError) Unwrap() error { return e.error }

// ours returns err if it lies with this machine, and must not count against a
// team. Any other error in a submission's handling is that submission's.
func ours(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	_, fromRunner := errors.AsType[runnerError](err)
	exhausted := []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EROFS, syscall.EIO, syscall.EMFILE, syscall.ENFILE, syscall.ENOMEM}
	if fromRunner || slices.ContainsFunc(exhausted, func(errno syscall.Errno) bool { return errors.Is(err, errno) }) {
		return err
	}
	return nil
}
