package unpack

import (
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

// Settle unpacks the archives that hold the submission, and finds the project
// among any folders that merely wrap it. It returns that folder, or ".".
func (w *Writer) Settle() (string, error) {
	for nesting := 0; ; nesting++ {
		files, err := w.list()
		if err != nil {
			return "", err
		}
		packed := slices.DeleteFunc(slices.Clone(files), func(name string) bool { return !IsArchive(name) })
		// Beside code, an archive is the bot's data or an old copy.
		if len(packed) == 0 || slices.ContainsFunc(files, func(name string) bool { return IsSource(name) || w.startsWith(name, "\x7FELF") }) {
			for _, name := range packed {
				w.note("left " + name + " packed, since there is code beside it")
			}
			return w.stepDown(files)
		}
		if nesting == maxNesting {
			return "", fmt.Errorf("its archives are nested deeper than the limit of %d", maxNesting)
		}
		for _, name := range packed {
			if err := w.expand(name, len(packed) > 1); err != nil {
				return "", fmt.Errorf("cannot unpack %s: %w", name, err)
			}
		}
	}
}

// list returns the regular files, after removing the generated folders that
// came in a tar or a rar.
func (w *Writer) list() (names []string, err error) {
	var all []Entry
	err = Walk(w.root, func(name string, found fs.DirEntry) error {
		all = append(all, Entry{Name: name, Mode: found.Type()})
		return nil
	})
	kept := withoutLitter(slices.Clone(all))
	for _, e := range all {
		if len(kept) == 0 || kept[0].Name != e.Name {
			w.root.RemoveAll(e.Name)
			delete(w.made, e.Name)
			continue
		}
		if kept = kept[1:]; e.Mode.IsRegular() {
			names = append(names, e.Name)
		}
	}
	return names, err
}

// expand puts an archive's contents in its place, or in a folder of their own.
func (w *Writer) expand(name string, apart bool) error {
	file, err := w.root.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := w.root.Remove(name); err != nil {
		return err
	}
	if apart {
		return w.Archive(file, strings.TrimSuffix(name, path.Base(name))+strings.ReplaceAll(path.Base(name), ".", "-"))
	}
	return w.Archive(file, path.Dir(name))
}

func (w *Writer) head(name string, size int64) string {
	file, err := w.root.Open(name)
	if err != nil {
		return ""
	}
	defer file.Close()
	data, _ := io.ReadAll(io.LimitReader(file, size))
	return string(data)
}

func (w *Writer) startsWith(name, magic string) bool { return w.head(name, int64(len(magic))) == magic }

func (w *Writer) isCode(name string) bool {
	return IsSource(name) || IsProjectFile(name) || hasExtension(name, programs) ||
		!IsDocument(name) && (w.startsWith(name, "#!") || w.startsWith(name, "\x7FELF"))
}

// stepDown enters the one folder that holds all the code, again and again.
// What lay beside it, such as a report, is moved in.
func (w *Writer) stepDown(files []string) (string, error) {
	code := slices.DeleteFunc(slices.Clone(files), func(name string) bool { return !w.isCode(name) })
	if len(code) == 0 {
		code = files
	}
	top := ""
	for len(code) > 0 {
		child, _, deeper := strings.Cut(strings.TrimPrefix(code[0], top), "/")
		next := top + child + "/"
		outside := func(name string) bool { return strings.HasPrefix(name, top) && !strings.HasPrefix(name, next) }
		beside := slices.DeleteFunc(slices.Clone(files), func(name string) bool { return !outside(name) })
		if !deeper || slices.ContainsFunc(code, outside) || !w.wraps(next, code, beside) {
			break
		}
		top = next
	}
	if top == "" {
		return ".", nil
	}
	// Where two names clash, the one nearer to the code stays.
	for dir := path.Clean(top); dir != "."; dir = path.Dir(dir) {
		above, siblings := strings.TrimSuffix(dir, path.Base(dir)), map[string]bool{}
		for _, name := range files {
			if rest, ok := strings.CutPrefix(name, above); ok {
				sibling, _, _ := strings.Cut(rest, "/")
				siblings[sibling] = sibling != path.Base(dir)
			}
		}
		for _, sibling := range slices.Sorted(maps.Keys(siblings)) {
			if _, err := w.root.Lstat(top + sibling); siblings[sibling] && err != nil {
				if err := w.root.Rename(above+sibling, top+sibling); err != nil {
					return "", err
				}
			}
		}
	}
	return path.Clean(top), nil
}

var javaPackage = regexp.MustCompile(`(?m)^\s*package\s+([\w.]+)\s*;`)

// wraps tells a folder around the project from one that is part of its layout.
func (w *Writer) wraps(dir string, code, beside []string) bool {
	switch {
	case slices.ContainsFunc(code, func(name string) bool { return IsProjectFile(name) && path.Dir(name)+"/" == dir }):
		return true
	case path.Base(dir) == "src", slices.Contains(code, dir+"__init__.py"):
		return false
	case slices.ContainsFunc(code, IsProjectFile):
		return true
	}
	if i := slices.IndexFunc(code, func(name string) bool { return path.Ext(name) == ".java" }); i >= 0 {
		if match := javaPackage.FindStringSubmatch(w.head(code[i], 16<<10)); match != nil {
			if base, ok := strings.CutSuffix(path.Dir(code[i]), strings.ReplaceAll(match[1], ".", "/")); ok && len(dir) > len(base) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(beside, func(name string) bool { return !IsDocument(name) })
}
