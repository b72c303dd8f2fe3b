package build

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"agon/league/bundle"
	"agon/league/internal/collect/unpack"
)

const (
	headSize = 128
	// maxText is how much of a file is searched, and the largest that is repaired.
	maxText = 4 << 20
)

// A kind is what a file's first bytes say that it is.
type kind int

const (
	other   kind = iota
	script       // it starts with #!
	native       // a program for this machine
	object       // an object file or a library for this machine
	foreign      // a program, an object file or a library for another
)

type file struct {
	name       string
	kind       kind
	system     string // that a foreign file was built for
	executable bool
}

type files []file

// Libraries from elsewhere hold programs and sources that are not the bot's.
var thirdParty = []string{"node_modules", "vendor"}

// scan lists the regular files, and the links to such.
func (j *Job) scan() error {
	j.files = nil
	size, count := int64(0), 0
	return unpack.Walk(j.Root, func(name string, found fs.DirEntry) error {
		if count++; count > bundle.MaxFiles {
			return failf("the bot has more than the limit of %d files", bundle.MaxFiles)
		}
		info, err := j.Root.Stat(name)
		if err != nil || !info.Mode().IsRegular() {
			return nil
		}
		if found.Type().IsRegular() {
			size += info.Size()
		} else if name != runFile {
			return nil
		}
		if size > bundle.MaxBytes {
			return failf("the bot is larger than the limit of %d MiB", bundle.MaxBytes>>20)
		}
		if !inFolder(name, thirdParty...) {
			f := file{name: name, executable: info.Mode()&0o100 != 0}
			f.kind, f.system = classify(name, j.read(name, headSize))
			j.files = append(j.files, f)
		}
		return nil
	})
}

// read returns the start of a file that scan listed.
func (j *Job) read(name string, most int64) []byte {
	f, err := j.Root.Open(name)
	if err != nil {
		return nil
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, most))
	return data
}

var (
	machines = map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64}
	library  = regexp.MustCompile(`\.(so(\.\d+)*|node)$`)
	machO    = regexp.MustCompile(`^(cffaedfe|cefaedfe|cafebabe000000(0.|1.))`) // a Java class has a higher number there
)

func classify(name string, head []byte) (kind, string) {
	const elfType, elfMachine = 16, 18
	switch {
	case bytes.HasPrefix(bytes.TrimPrefix(head, []byte(bom)), []byte("#!")) && path.Ext(name) != ".rs": // where #! starts an attribute
		return script, ""
	case bytes.HasPrefix(head, []byte(elf.ELFMAG)) && len(head) >= elfMachine+2:
		if ours, known := machines[runtime.GOARCH]; known && elf.Machine(binary.LittleEndian.Uint16(head[elfMachine:])) != ours {
			return foreign, "another kind of processor"
		}
		if elf.Type(binary.LittleEndian.Uint16(head[elfType:])) == elf.ET_REL || library.MatchString(name) {
			return object, ""
		}
		return native, ""
	case bytes.HasPrefix(head, []byte("!<arch>\n")):
		return object, ""
	case machO.MatchString(hexOf(head, 8)):
		return foreign, "macOS"
	case bytes.HasPrefix(head, []byte("MZ")) && bytes.IndexByte(head, 0) > 0,
		(path.Ext(name) == ".o" || path.Ext(name) == ".obj") && (hexOf(head, 2) == "6486" || hexOf(head, 2) == "4c01"):
		return foreign, "Windows"
	}
	return other, ""
}

func hexOf(data []byte, most int) string { return hex.EncodeToString(data[:min(len(data), most)]) }

func (all files) where(keep func(file) bool) files {
	return slices.DeleteFunc(slices.Clone(all), func(f file) bool { return !keep(f) })
}

func (all files) ofKind(k kind) files { return all.where(func(f file) bool { return f.kind == k }) }

func (all files) withExtension(extensions ...string) files {
	return all.where(func(f file) bool { return slices.Contains(extensions, path.Ext(f.name)) })
}

func (all files) find(name string) (file, bool) {
	if i := slices.IndexFunc(all, func(f file) bool { return f.name == name }); i >= 0 {
		return all[i], true
	}
	return file{}, false
}

func (all files) has(name string) bool {
	_, found := all.find(name)
	return found
}

func (all files) names() (names []string) {
	for _, f := range all {
		names = append(names, f.name)
	}
	return names
}

// arguments gives the names in a form that no program takes for an option.
func (all files) arguments() (names []string) {
	for _, f := range all {
		names = append(names, "./"+f.name)
	}
	return names
}

func inFolder(name string, folders ...string) bool {
	return slices.ContainsFunc(strings.Split(path.Dir(name), "/"), func(part string) bool { return slices.Contains(folders, strings.ToLower(part)) })
}

var testName = regexp.MustCompile(`(^|[^a-zA-Z])((unit|conf)?test(s|er|ing)?|TESTS?)([^a-z]|$)|Tests?([^a-z]|$)`)

func isTest(name string) bool { return testName.MatchString(name) }

// listed names a few things, for a message of one line.
func listed(names []string) string {
	const most = 5
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
