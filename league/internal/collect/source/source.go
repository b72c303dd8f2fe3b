// Package source finds the teams, and each one's latest attempt, in a learning
// platform's download, a folder or a list of git repositories.
package source

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"agon/internal/hint"
	"agon/league/internal/collect/unpack"
	"agon/league/internal/team"
)

// MaxTeams is the most teams in all the sources of one run.
const MaxTeams = 20_000

// A Submission is one team's attempt.
type Submission struct {
	team.Identity        // without Team
	Key           string // the same for this team in every run
	Contents
	// Attempt orders one team's submissions: the greater is the later.
	Attempt int64
	origin  string // tells apart two teams that have only their name as a key
}

// Contents are a submission's files. An error lies with the submission.
type Contents interface {
	// Sum returns a hash that changes when the files do. Call it first.
	Sum(ctx context.Context) (string, error)
	Unpack(ctx context.Context, w *unpack.Writer, note func(string)) error
}

// A Reader reads sources. Their files stay open until Close.
type Reader struct {
	One    bool      // each source is one team's submission
	Tag    string    // of the repositories
	Before time.Time // of their commits; zero for no deadline
	Note   func(string)

	Into    fs.FileInfo // the folder being filled, which is no submission
	Scratch string      // a folder for this run
	Mirrors string      // a folder that keeps repositories between runs

	files    []*os.File
	readList bool
}

// Close ends the use of the submissions' contents.
func (r *Reader) Close() {
	for _, file := range r.files {
		file.Close()
	}
}

// Read returns one submission for each team.
func (r *Reader) Read(ctx context.Context, sources []string) ([]Submission, error) {
	var all []Submission
	byKey := map[string]int{}
	for _, source := range sources {
		found, kind, err := r.readSource(ctx, source)
		if err == nil && len(found) == 0 {
			err = hint.With(fmt.Errorf("%s: it holds no submission", source), whatSourcesAre)
		}
		if err != nil {
			return nil, err
		}
		r.Note(fmt.Sprintf("%s: %s, with %s", source, kind, count(len(found), "submission")))
		for _, s := range found {
			s.Key = string(s.Platform) + ":" + cmp.Or(s.Key, s.ID, s.Name)
			if i, taken := byKey[s.Key]; taken && s.ID == "" && all[i].origin != s.origin {
				s.Key += fmt.Sprintf(":%.8x", sha256.Sum256([]byte(s.origin)))
			}
			switch i, taken := byKey[s.Key]; {
			case !taken:
				byKey[s.Key], all = len(all), append(all, s)
			case s.Attempt < all[i].Attempt:
				r.Note(fmt.Sprintf("%s: left out %s, for whom an earlier source has a later attempt", source, s.Name))
			default:
				if s.Name != all[i].Name {
					r.Note(fmt.Sprintf("warning: %s: %s has the same id as %s, and takes that team's place", source, s.Name, all[i].Name))
				}
				all[i] = s
			}
		}
		if len(byKey) > MaxTeams {
			return nil, fmt.Errorf("%s: there are more than the limit of %d teams", source, MaxTeams)
		}
	}
	if !r.readList && (r.Tag != "" || !r.Before.IsZero()) {
		return nil, errors.New("--tag and --before are for a list of git repositories, and no source is one")
	}
	return r.withStandIns(all), nil
}

// withStandIns gives a platform's team the folder or file that is named after
// its id. That is how staff add work that reached them in another way.
func (r *Reader) withStandIns(all []Submission) []Submission {
	byID := map[string]int{}
	for i, s := range all {
		if s.Platform != team.Plain && s.ID != "" {
			byID[s.ID] = i
		}
	}
	isStandIn := func(s Submission) bool {
		_, known := byID[s.Name]
		return known && s.Platform == team.Plain && s.ID == ""
	}
	for _, s := range all {
		if isStandIn(s) {
			held := &all[byID[s.Name]]
			held.Contents, held.Attempt = s.Contents, held.Attempt+1
			r.Note(fmt.Sprintf("took %s for %s (%s), in place of what %s has", s.origin, held.Name, held.ID, held.Platform))
		}
	}
	return slices.DeleteFunc(all, isStandIn)
}

const whatSourcesAre = "a source is a Moodle, Canvas, Blackboard or Gradescope download, a folder of submissions, or a CSV file of teams and git URLs"

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func (r *Reader) readSource(ctx context.Context, source string) (found []Submission, kind string, err error) {
	info, err := os.Stat(source)
	if err != nil {
		return nil, "", err
	}
	absolute, err := filepath.Abs(source)
	if err != nil {
		return nil, "", err
	}
	d := download{Reader: r, path: absolute, name: filepath.Base(absolute), onDisk: info.IsDir()}
	switch {
	case os.SameFile(info, r.Into):
		return nil, "", hint.With(fmt.Errorf("%s is both a source and the folder to fill", source), "name a new folder with --into")
	case info.IsDir():
		d.entries, err = unpack.ListFolder(source, r.Into)
	case !info.Mode().IsRegular():
		err = errors.New("it is neither a file nor a folder")
	case hasExtension(source, ".xlsx", ".xls", ".ods", ".numbers"):
		err = hint.With(errors.New("it is a workbook"), "save it as CSV")
	case r.One || unpack.IsSource(source):
		d.name, d.entries = unpack.Stem(source), []unpack.Entry{unpack.FileEntry(source, info.Name(), info)}
		return d.single(), "one team's file", nil
	default:
		d.name = unpack.Stem(source)
		if d.entries, err = r.listArchive(ctx, source); errors.Is(err, unpack.ErrNoArchive) {
			r.readList = true
			found, err = r.readRepositories(absolute)
			return found, "a list of git repositories", err
		}
	}
	if err == nil {
		found, kind, err = d.submissions()
	}
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", source, err)
	}
	return found, kind, nil
}

// listArchive reads a zip in place. Other archives can only be read in order,
// so they are unpacked first.
func (r *Reader) listArchive(ctx context.Context, source string) ([]unpack.Entry, error) {
	file, err := os.Open(source)
	if err != nil {
		return nil, err
	}
	r.files = append(r.files, file)
	if unpack.IsZip(file) {
		return unpack.ListZip(file)
	}
	if hasExtension(source, ".csv", ".tsv", ".txt") {
		return nil, unpack.ErrNoArchive
	}
	dir, err := os.MkdirTemp(r.Scratch, "source-")
	if err != nil {
		return nil, err
	}
	w, err := unpack.NewWriter(ctx, dir, unpack.Class, func(note string) { r.Note(source + ": " + note) })
	if err != nil {
		return nil, err
	}
	defer w.Close()
	if err := w.Archive(file, "."); errors.Is(err, unpack.ErrNoArchive) && unpack.IsArchive(source) {
		return nil, hint.With(errors.New(err.Error()), "download it again")
	} else if err != nil {
		return nil, err
	}
	return unpack.ListFolder(dir, nil)
}

func hasExtension(name string, among ...string) bool {
	return slices.Contains(among, strings.ToLower(filepath.Ext(name)))
}

// Files are contents that lie in a folder or a zip.
type Files []unpack.Entry

// Sum implements Contents. Times and the order of the files do not count.
func (f Files) Sum(ctx context.Context) (string, error) {
	if err := unpack.Submission.Check(f); err != nil {
		return "", err
	}
	sum := sha256.New()
	for _, e := range slices.SortedStableFunc(slices.Values(f), func(a, b unpack.Entry) int { return cmp.Compare(a.Name, b.Name) }) {
		if e.Mode.IsDir() {
			continue
		}
		fmt.Fprintf(sum, "%q %q %d %o\n", e.Name, e.Link, e.Size, e.Mode&(fs.ModeType|0o100))
		if e.Link != "" || e.Mode.Type()&^fs.ModeSymlink != 0 {
			continue
		}
		contents, err := e.Open()
		if err == nil {
			_, err = io.Copy(sum, io.LimitReader(contents, e.Size+1))
			contents.Close()
		}
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return "", fmt.Errorf("cannot read %s: %w", e.Name, err)
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}

// Unpack implements Contents.
func (f Files) Unpack(_ context.Context, w *unpack.Writer, _ func(string)) error {
	return w.Entries(f, ".")
}
