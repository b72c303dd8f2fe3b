package unpack

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"agon/internal/text"
)

// Limits bound all that one Writer writes, inner archives included.
type Limits struct {
	Bytes int64
	Files int // with folders and links
}

var (
	// Submission holds for one team.
	Submission = Limits{Bytes: 256 << 20, Files: 20_000}
	// Class holds for a whole download that must be unpacked or listed at once.
	Class = Limits{Bytes: 16 << 30, Files: 1_000_000}
)

const (
	maxNesting = 3  // of archives within a submission
	maxDepth   = 40 // of folders
	maxLink    = 4096
	// skipFactor is how much more than its limits an archive may hold as litter.
	skipFactor = 8
)

func (l Limits) tooLarge() error {
	return fmt.Errorf("it is larger than the limit of %d MiB, unpacked", l.Bytes>>20)
}

func (l Limits) tooMany() error { return fmt.Errorf("it has more than the limit of %d files", l.Files) }

// Check refuses a list that is over the limits, before any of it is read.
func (l Limits) Check(entries []Entry) error { return l.check(entries, l) }

func (l Limits) check(entries []Entry, room Limits) error {
	if len(entries) > room.Files {
		return l.tooMany()
	}
	for _, e := range entries {
		if room.Bytes -= e.Size; room.Bytes < 0 {
			return l.tooLarge()
		}
	}
	return nil
}

// A Writer fills one folder.
type Writer struct {
	ctx          context.Context
	root         *os.Root
	limits, room Limits
	note         func(string)
	made         map[string]bool // folders
}

// NewWriter writes in dir, which exists. It calls note for each thing that it
// changes or leaves out, other than litter.
func NewWriter(ctx context.Context, dir string, limits Limits, note func(string)) (*Writer, error) {
	root, err := os.OpenRoot(dir)
	return &Writer{ctx, root, limits, limits, note, map[string]bool{".": true}}, err
}

// Close releases the folder.
func (w *Writer) Close() error { return w.root.Close() }

// Entries writes a list below the folder under, which may be ".".
func (w *Writer) Entries(entries []Entry, under string) error {
	if err := w.limits.check(entries, w.room); err != nil {
		return err
	}
	for _, e := range entries {
		if err := w.write(e, under); err != nil {
			return err
		}
	}
	return nil
}

func climbs(name string) bool { return slices.Contains(strings.Split(name, "/"), "..") }

func (w *Writer) write(e Entry, under string) (err error) {
	if err := w.ctx.Err(); err != nil {
		return err
	}
	name := path.Join(under, e.Name)
	hardLink := e.Mode.IsRegular() && e.Link != ""
	switch {
	case climbs(e.Name) || hardLink && climbs(plainName(e.Link)):
		w.note("left out " + text.Excerpt(e.Name) + ", which leads out of the folder")
		return w.count()
	case strings.Count(name, "/") > maxDepth:
		return fmt.Errorf("its folders are nested deeper than the limit of %d", maxDepth)
	case e.Mode.IsDir():
		return w.mkdir(name)
	}
	if err := errors.Join(w.count(), w.mkdir(path.Dir(name))); err != nil {
		return err
	}
	switch {
	case e.Mode.Type() == fs.ModeSymlink:
		err = w.symlink(e, name)
	case hardLink:
		err = w.hardLink(e, name, path.Join(under, plainName(e.Link)))
	case e.Mode.IsRegular():
		err = w.file(e, name)
	default:
		w.note("left out " + text.Excerpt(e.Name) + ", which is a device, a pipe or a socket")
	}
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		return fmt.Errorf("%s: %w", e.Name, err)
	}
	return err
}

func (w *Writer) count() error {
	if w.room.Files--; w.room.Files < 0 {
		return w.limits.tooMany()
	}
	return nil
}

func (w *Writer) mkdir(dir string) error {
	if w.made[dir] {
		return nil
	}
	if err := w.mkdir(path.Dir(dir)); err != nil {
		return err
	}
	if err := w.root.Mkdir(dir, 0o755); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	w.made[dir] = true
	return w.count()
}

func (w *Writer) file(e Entry, name string) error {
	if e.Size > w.room.Bytes {
		return w.limits.tooLarge()
	}
	contents, err := e.Open()
	if err != nil {
		return err
	}
	defer contents.Close()
	mode := fs.FileMode(0o644)
	if e.Mode&0o111 != 0 {
		mode = 0o755
	}
	const create = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	file, err := w.root.OpenFile(name, create, mode)
	if errors.Is(err, fs.ErrExist) && w.root.Remove(name) == nil { // as in tar, the later entry wins
		file, err = w.root.OpenFile(name, create, mode)
	}
	if err != nil {
		return err
	}
	written, err := io.Copy(file, io.LimitReader(contents, w.room.Bytes+1))
	if w.room.Bytes -= written; w.room.Bytes < 0 {
		err = w.limits.tooLarge()
	}
	return errors.Join(err, file.Close())
}

// hardLink makes a copy, so that the limit on size holds for the bot as it
// will be stored.
func (w *Writer) hardLink(e Entry, name, target string) error {
	info, err := w.root.Lstat(target)
	if err != nil || !info.Mode().IsRegular() {
		w.note("left out " + text.Excerpt(e.Name) + ", a link to a file that is not there")
		return nil
	}
	return w.file(Entry{Mode: info.Mode(), Size: info.Size(), Open: func() (io.ReadCloser, error) { return w.root.Open(target) }}, name)
}

func (w *Writer) symlink(e Entry, name string) error {
	if e.Link == "" {
		contents, err := e.Open()
		if err != nil {
			return err
		}
		defer contents.Close()
		target, err := io.ReadAll(io.LimitReader(contents, maxLink))
		if e.Link = string(target); err != nil {
			return err
		}
	}
	if leadsOut(name, e.Link) {
		w.note("left out the link " + text.Excerpt(e.Name) + ", which leads out of the folder")
		return nil
	}
	w.root.Remove(name)
	return w.root.Symlink(e.Link, name)
}

func leadsOut(link, target string) bool {
	return target == "" || path.IsAbs(target) || climbs(path.Join(path.Dir(link), target))
}

// DropStrayLinks removes the links that lead out of root, directly or through
// other links.
func DropStrayLinks(root *os.Root, note func(string)) error {
	return Walk(root, func(name string, found fs.DirEntry) error {
		if found.Type() != fs.ModeSymlink {
			return nil
		}
		target, _ := root.Readlink(name)
		if _, err := root.Stat(name); !leadsOut(name, target) && (err == nil || errors.Is(err, fs.ErrNotExist)) {
			return nil
		}
		note("left out the link " + text.Excerpt(name) + ", which leads out of the folder")
		return root.Remove(name)
	})
}

// Walk visits all that is below root in the order of its names, and follows no
// link. For a folder, visit may return fs.SkipDir.
func Walk(root *os.Root, visit func(name string, found fs.DirEntry) error) error {
	return walk(root, ".", visit)
}

// walk does not use fs.WalkDir, which refuses names that are not UTF-8.
func walk(root *os.Root, dir string, visit func(string, fs.DirEntry) error) error {
	file, err := root.Open(dir)
	if err != nil {
		return err
	}
	children, err := file.ReadDir(0)
	file.Close()
	slices.SortFunc(children, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	for ; err == nil && len(children) > 0; children = children[1:] {
		name := path.Join(dir, children[0].Name())
		if err = visit(name, children[0]); err == fs.SkipDir {
			err = nil
		} else if err == nil && children[0].IsDir() {
			err = walk(root, name, visit)
		}
	}
	return err
}
