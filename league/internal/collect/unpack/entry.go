// Package unpack turns what a student handed in into a plain folder. It reads
// archives and folders as lists of entries, and writes them within limits and
// never outside the folder.
package unpack

import (
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// An Entry is a file, a folder or a link, in an archive or on disk.
type Entry struct {
	Name string // with slashes; it may still lead anywhere
	Mode fs.FileMode
	Size int64 // as declared
	Time time.Time
	// Link is a link's target, unless Open gives that. In an entry whose mode
	// is a file's, it names the entry that this one is a hard link to.
	Link string
	Open func() (io.ReadCloser, error)
}

// plainName gives one spelling to the names that different systems write.
func plainName(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name)
	}
	parts := strings.FieldsFunc(norm.NFC.String(name), func(r rune) bool { return r == '/' || r == '\\' })
	if len(parts) > 1 && len(parts[0]) == 2 && parts[0][1] == ':' { // a drive
		parts = parts[1:]
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "." }), "/")
}

// ListFolder lists what lies below dir, less litter and the folder skip. It
// follows no link.
func ListFolder(dir string, skip fs.FileInfo) ([]Entry, error) {
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, err
	}
	var entries []Entry
	err = filepath.WalkDir(dir, func(file string, found fs.DirEntry, err error) error {
		if file == dir {
			return err
		}
		name, _ := filepath.Rel(dir, file)
		var info fs.FileInfo
		if err == nil {
			info, err = found.Info()
		}
		switch {
		case err != nil: // the failure of the team whose file it is
			entries = append(entries, Entry{Name: plainName(name + "/?"), Open: func() (io.ReadCloser, error) { return nil, err }})
			return nil
		case len(entries) == Class.Files:
			return Class.tooMany()
		case info.IsDir() && (IsLitter(name) || os.SameFile(info, skip)):
			return fs.SkipDir
		case !IsLitter(name):
			entries = append(entries, FileEntry(file, name, info))
		}
		return nil
	})
	return withoutLitter(entries), err
}

// FileEntry describes the file at a path, under another name.
func FileEntry(file, name string, info fs.FileInfo) Entry {
	e := Entry{Name: plainName(name), Mode: info.Mode(), Time: info.ModTime(), Open: func() (io.ReadCloser, error) { return os.Open(file) }}
	if info.Mode().IsRegular() {
		e.Size = info.Size()
	} else if info.Mode().Type() == fs.ModeSymlink {
		e.Link, _ = os.Readlink(file)
	}
	return e
}

// withoutLitter also drops the folders that a tag marks as generated.
func withoutLitter(entries []Entry) []Entry {
	generated := map[string]bool{}
	for _, e := range entries {
		if dir := path.Dir(e.Name); slices.Contains(generatedTags, path.Base(e.Name)) {
			generated[dir] = true
		}
	}
	// A project may have its virtualenv's files at its own top.
	for _, e := range entries {
		if IsSource(e.Name) {
			delete(generated, path.Dir(e.Name))
		}
	}
	return slices.DeleteFunc(entries, func(e Entry) bool {
		for dir := e.Name; len(generated) > 0 && dir != "."; dir = path.Dir(dir) {
			if generated[dir] {
				return true
			}
		}
		return e.Name == "" || IsLitter(e.Name)
	})
}
