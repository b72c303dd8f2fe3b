package sandbox

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// A machine's folder is an overlay, which costs the same for any size. But an
// overlay made without root cannot rename a subfolder that it began with, nor
// before Linux 6.6 replace one. So a small folder that has subfolders is copied.
const (
	maxCopiedEntries = 256
	maxCopiedBytes   = 4 << 20
)

// An entry is a file, folder or link in one of the layers.
type entry struct {
	layer int
	name  string
	info  fs.FileInfo
}

// walkLayers visits what the layers hold together, each folder before its contents.
func walkLayers(layers []string, visit func(entry) error) error {
	isDir := map[string]bool{}
	for layer, top := range layers {
		err := filepath.Walk(top, func(path string, info fs.FileInfo, err error) error {
			if err != nil || path == top {
				return err
			}
			name := path[len(top)+1:]
			switch aboveIsDir, above := isDir[name]; {
			case !above:
				isDir[name] = info.IsDir()
				return visit(entry{layer, name, info})
			case info.IsDir() && !aboveIsDir:
				return fs.SkipDir
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// A folderPlan says how a machine's folder is made.
type folderPlan struct {
	sources []fd
	entries []entry // to copy; nil for a mount
	copied  int64   // bytes
}

func (s *script) openFolder(spec *Spec) (plan folderPlan, err error) {
	for _, dir := range slices.Concat(spec.Layers, spec.writable()) {
		plan.sources = append(plan.sources, s.open(s.newFD(), "open "+dir, dir, unix.O_PATH, 0))
	}
	tooLarge, hasFolders := errors.New("too large to copy"), false
	err = walkLayers(spec.Layers, func(e entry) error {
		page := int64(os.Getpagesize())
		plan.entries, hasFolders = append(plan.entries, e), hasFolders || e.info.IsDir()
		if e.info.Mode().IsRegular() {
			plan.copied += (e.info.Size() + page - 1) / page * page
		}
		if len(plan.entries) > maxCopiedEntries || plan.copied > maxCopiedBytes {
			return tooLarge
		}
		return nil
	})
	if err == tooLarge || err == nil && !hasFolders {
		return folderPlan{sources: plan.sources}, nil
	}
	return plan, err
}

// makeFolder writes the steps that make the program's folder in its machine.
func (s *script) makeFolder(spec *Spec, plan folderPlan) {
	const what, home = "mount the program's folder", "." + machineHome
	switch {
	case spec.Keep != "":
		s.bind(what, procPath(plan.sources[0]), machineHome, true)
	case plan.entries != nil:
		s.copyEntries(spec.Layers, plan)
	case len(plan.sources) > 0:
		var lower []string
		for _, source := range plan.sources {
			lower = append(lower, procPath(source))
		}
		s.mkdir(what, private+"/upper", 0o755)
		s.mkdir(what, private+"/work", 0o755)
		s.mount(what, "overlay", home, "overlay", unix.MS_NOSUID|unix.MS_NODEV,
			"userxattr,upperdir="+private+"/upper,workdir="+private+"/work,lowerdir="+strings.Join(lower, ":"))
	}
	// A folder under one of these names is the program's own problem.
	for _, name := range slices.Sorted(maps.Keys(spec.Files)) {
		s.add("", unix.SYS_UNLINKAT, atCWD, s.text(home+"/"+name))
		s.create("", home+"/"+name, spec.Files[name])
	}
	for _, alias := range slices.Sorted(maps.Keys(spec.Aliases)) {
		name := spec.Aliases[alias]
		if !slices.ContainsFunc(slices.Concat(openFolders, SystemFolders()), func(own string) bool { return Holds(alias, own) }) {
			s.bind("", home+"/"+name, alias, name == ".")
		}
	}
}

// Holds reports whether the clean path is dir or lies below it. It follows no links.
func Holds(dir, path string) bool {
	below, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(below)
}

func (s *script) copyEntries(layers []string, plan folderPlan) {
	const what = "copy the program's folder"
	from := s.newFD()
	for _, e := range plan.entries {
		to := "." + machineHome + "/" + e.name
		switch mode := e.info.Mode(); {
		case mode.IsDir():
			s.mkdir(what, to, 0o755)
		case mode.IsRegular():
			s.addInto(from, what, unix.SYS_OPENAT, plan.sources[e.layer], s.text(e.name), unix.O_RDONLY|unix.O_CLOEXEC)
			s.open(tempFD, what, to, unix.O_WRONLY|unix.O_CREAT|unix.O_EXCL, uint32(mode.Perm()))
			s.add(what, unix.SYS_SENDFILE, tempFD, from, 0, uintptr(e.info.Size()))
			// Tools such as make compare the times of files.
			modified := unix.NsecToTimespec(e.info.ModTime().UnixNano())
			s.add("", unix.SYS_UTIMENSAT, tempFD, 0, address(s, &[2]unix.Timespec{modified, modified}))
		default:
			if target, err := os.Readlink(filepath.Join(layers[e.layer], e.name)); err == nil {
				s.symlink(what, target, to)
			}
		}
	}
}

// fillScratch makes the program's folders where it has no machine.
func fillScratch(spec *Spec, user *User) error {
	home := spec.Home()
	if err := errors.Join(os.MkdirAll(home, 0o700), os.Mkdir(spec.Temp(), 0o700)); err != nil {
		return err
	}
	err := walkLayers(spec.Layers, func(e entry) error {
		return copyEntry(filepath.Join(spec.Layers[e.layer], e.name), filepath.Join(home, e.name), e.info)
	})
	for name, data := range spec.Files {
		if path := filepath.Join(home, name); err == nil {
			err = cmp.Or(os.RemoveAll(path), os.WriteFile(path, data, 0o644))
		}
	}
	if err != nil || user == nil {
		return err
	}
	return Chown(spec.Scratch, *user)
}

func copyEntry(from, to string, info fs.FileInfo) error {
	if info.IsDir() {
		return os.Mkdir(to, 0o755)
	}
	if target, err := os.Readlink(from); err == nil {
		return os.Symlink(target, to)
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	file, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, info.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = io.Copy(file, source)
	return errors.Join(err, file.Close(), os.Chtimes(to, info.ModTime(), info.ModTime()))
}

// Chown gives a folder and all in it to the user, the folder itself last.
// Nothing else may be changing it.
func Chown(dir string, user User) error {
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == dir {
			return err
		}
		return os.Lchown(path, int(user.UID), int(user.GID))
	})
	if err != nil {
		return err
	}
	return os.Lchown(dir, int(user.UID), int(user.GID))
}
