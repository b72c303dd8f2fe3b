// Package toolchain finds the compilers and interpreters that the user has on
// their own $PATH but outside the system's, as rustup, pyenv, nvm and
// virtualenvs install them, and says what a confined program needs to use them.
//
// Callers name a language and never a path, so a name that comes from a
// student's folder can open nothing but that language's tools.
package toolchain

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// A Language has one toolchain.
type Language string

// The languages. They are stored, so their text is fixed.
const (
	Go     Language = "go"
	Rust   Language = "rust"
	Java   Language = "java"
	Python Language = "python"
	Node   Language = "node"
)

// IsInterpreted reports whether a built program still needs the toolchain.
func (l Language) IsInterpreted() bool { return l != Go && l != Rust }

// SystemPath is where every confined program finds others.
var SystemPath = []string{"/usr/local/bin", "/usr/bin", "/bin"}

// Access is what lets a confined program use some toolchains.
type Access struct {
	Bin  []string // folders to put before the system's on its $PATH
	Read []string // files and folders to open
}

// Path returns all the folders of the program's $PATH.
func (a Access) Path() []string { return slices.Concat(a.Bin, SystemPath) }

// Variable returns the program's $PATH, for its environment.
func (a Access) Variable() string { return "PATH=" + strings.Join(a.Path(), ":") }

// Find returns the access to the user's own toolchains for the languages. It
// has nothing for one that is the system's, or is not installed.
func Find(languages ...Language) (all Access) {
	for _, language := range languages {
		if find, known := finders[language]; known {
			one := find()
			all.Bin, all.Read = append(all.Bin, one.Bin...), append(all.Read, one.Read...)
		}
	}
	return all
}

// Each tool is asked where it lies, since what is on $PATH is often a shim.
var finders = map[Language]func() Access{
	Go:     ask(ownFolder, "go", "env", "GOROOT"),
	Rust:   ask(ownFolder, "rustc", "--print", "sysroot"),
	Java:   ask(ownFolder, "java", "-XshowSettings:properties", "-version"),
	Python: ask(sharedPrefixes, "python3", "-I", "-c", `import sys; print(sys.executable, sys.prefix, sys.base_prefix, sep="\n")`),
	Node:   ask(nodePrefix, "node", "-p", "process.execPath"),
}

var pathLine = regexp.MustCompile(`(?m)^(?: +java\.home = )?(/.*)$`)

func ask(layout func(paths []string) Access, tool string, args ...string) func() Access {
	return sync.OnceValue(func() Access {
		path, err := exec.LookPath(tool)
		if err != nil || slices.Contains(SystemPath, filepath.Dir(path)) && staysInSystem(path) {
			return Access{}
		}
		ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
		defer cancel()
		cmd := exec.CommandContext(ctx, path, args...)
		// In the root no project picks a version, and nothing is to be downloaded.
		cmd.Dir, cmd.Env = "/", append(os.Environ(), "GOTOOLCHAIN=local", "RUSTUP_AUTO_INSTALL=0")
		cmd.WaitDelay = time.Second
		output, err := cmd.CombinedOutput()
		var paths []string
		for _, match := range pathLine.FindAllStringSubmatch(string(output), -1) {
			if _, err := os.Stat(match[1]); err == nil {
				paths = append(paths, match[1])
			}
		}
		if err != nil || len(paths) == 0 {
			return Access{}
		}
		if access := layout(paths); !slices.Contains(SystemPath, access.Bin[0]) {
			return access
		}
		return Access{}
	})
}

// staysInSystem is false of a link that leads to /opt, or to rustup, which in
// turn starts what is in a home folder.
func staysInSystem(path string) bool {
	target, err := filepath.EvalSymlinks(path)
	return err == nil && strings.HasPrefix(target, "/usr/") && filepath.Base(target) != "rustup"
}

// ownFolder is for a toolchain that shares its folder with nothing.
func ownFolder(paths []string) Access {
	return Access{Bin: []string{filepath.Join(paths[0], "bin")}, Read: paths[:1]}
}

// sharedPrefixes takes a program, and then the prefixes that it is installed
// in. Only their usual parts are opened: a virtualenv may have been made in the
// folder that holds the course's solutions.
func sharedPrefixes(paths []string) Access {
	access := Access{Bin: []string{filepath.Dir(paths[0])}, Read: []string{paths[0]}}
	for _, prefix := range slices.Compact(paths[1:]) {
		for _, part := range []string{"bin", "lib", "lib64", "include", "pyvenv.cfg"} {
			if _, err := os.Stat(filepath.Join(prefix, part)); err == nil && prefix != "/usr" {
				access.Read = append(access.Read, filepath.Join(prefix, part))
			}
		}
	}
	if len(access.Read) > 1 && filepath.Dir(paths[0]) == access.Read[1] {
		access.Read = access.Read[1:]
	}
	return access
}

// nodePrefix opens only the program if that was copied by itself, as into ~/bin.
func nodePrefix(paths []string) Access {
	prefix := filepath.Dir(filepath.Dir(paths[0]))
	if _, err := os.Stat(filepath.Join(prefix, "lib/node_modules")); err != nil {
		return sharedPrefixes(paths[:1])
	}
	return sharedPrefixes([]string{paths[0], prefix})
}
