package build

import (
	"bytes"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"agon/league/internal/collect/unpack"
)

var (
	cSources        = []string{".c", ".cc", ".cpp", ".cxx", ".c++", ".C"}
	compiledSources = append([]string{".go", ".rs", ".hs", ".ml"}, cSources...)
)

// dropStale removes what was built elsewhere, which make would take to be up
// to date. It keeps what has no source here, such as a course's library.
func (j *Job) dropStale() error {
	stems := map[string]bool{}
	for _, f := range j.files.where(func(f file) bool { return unpack.IsSource(f.name) && path.Ext(f.name) != ".h" }) {
		stems[unpack.Stem(f.name)] = true
	}
	compiles := len(j.files.withExtension(compiledSources...)) > 0
	var dropped []string
	for _, f := range j.files {
		extension, stem := path.Ext(f.name), unpack.Stem(f.name)
		outer, _, _ := strings.Cut(stem, "$")
		switch {
		case f.kind == foreign, f.kind == native && compiles,
			slices.Contains([]string{".o", ".obj", ".d", ".gch"}, extension) && stems[stem],
			extension == ".class" && stems[outer],
			path.Base(f.name) == "CMakeCache.txt", j.isGeneratedMakefile(f):
			if err := j.Root.Remove(f.name); err != nil {
				return err
			}
			dropped = append(dropped, f.name)
		case f.kind == object || extension == ".jar":
			// If a rule can make it, it will.
			if err := j.Root.Chtimes(f.name, time.Time{}, time.Unix(1e9, 0)); err != nil {
				return err
			}
		}
	}
	if len(dropped) > 0 {
		j.Note("removed what was built elsewhere: " + listed(dropped))
	}
	return nil
}

func (j *Job) isGeneratedMakefile(f file) bool {
	return path.Base(f.name) == "Makefile" && bytes.HasPrefix(j.read(f.name, headSize), []byte("# CMAKE generated file"))
}

// Intermediate files would make the bot large, and hold programs that are not it.
var intermediate = regexp.MustCompile(`(^|/)(CMakeFiles|target/(release|debug)/(deps|build|incremental|examples|\.fingerprint))$`)

// tidy follows a build. It leaves only files, folders and links, with plain modes.
func (j *Job) tidy() error {
	return unpack.Walk(j.Root, func(name string, found fs.DirEntry) error {
		if found.Type() == fs.ModeSymlink {
			return nil
		}
		info, err := j.Root.Lstat(name)
		if err != nil {
			return err
		}
		mode := info.Mode().Perm()&0o755 | 0o600
		switch {
		case found.IsDir() && intermediate.MatchString(name) && j.Root.RemoveAll(name) == nil:
			return fs.SkipDir
		case found.IsDir():
			mode |= 0o100
		case !found.Type().IsRegular():
			return j.Root.Remove(name)
		}
		if info.Mode()&^fs.ModeType == mode {
			return nil
		}
		return j.Root.Chmod(name, mode)
	})
}
