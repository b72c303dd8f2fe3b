// Package runnable says why a file cannot be run, in its author's terms.
package runnable

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// headBytes is as much of a file as the kernel looks at.
const headBytes = 256

// OutOfSight ends a sentence about a file that a Host hides.
const OutOfSight = "lies outside the folders that bots can see: open it with --allow"

const rebuild = ": build it again on this system"

// A Host is the place where the file is to run.
type Host struct {
	Dir  string // the working folder; "" for ours
	Home string // if set, the path that Dir has there
	Path string // its $PATH; "" for ours
	// Hides, if set, reports whether a file that exists is out of sight there.
	Hides func(path string) bool
}

// Diagnose returns what keeps the file from running, or "" if it sees nothing.
func Diagnose(path string, host Host) string {
	info, err := os.Stat(path)
	switch target, notLink := os.Readlink(path); {
	case err != nil && notLink == nil:
		return fmt.Sprintf("it is a link to %q, which is missing", target)
	case err != nil:
		return "there is no such file"
	case info.IsDir():
		return "it is a folder"
	case !info.Mode().IsRegular():
		return "it is not an ordinary file"
	}
	if target := host.HiddenTarget(path); target != "" {
		return fmt.Sprintf("it is a link to %q, which %s", target, OutOfSight)
	}
	var head []byte
	var needs string
	if file, err := os.Open(path); err == nil {
		head, _ = io.ReadAll(io.LimitReader(file, headBytes))
		needs = loader(file)
		file.Close()
	} else if info.Mode()&0o111 != 0 {
		return ""
	}
	if cause := foreign(head); cause != "" {
		return cause
	}
	if info.Mode()&0o111 == 0 {
		return "it is not executable: try chmod +x"
	}
	if _, err := os.Stat(needs); err != nil && filepath.IsAbs(needs) {
		return fmt.Sprintf("it was built for a system with the loader %q%s", needs, rebuild)
	} else if needs != "" {
		return host.lacks(needs, needs)
	}
	return host.examine(head)
}

// HiddenTarget returns where path leads, if links take it from Dir to a file
// that is out of sight. Otherwise it returns "".
func (h Host) HiddenTarget(path string) string {
	target, err := filepath.EvalSymlinks(path)
	dir, _ := filepath.EvalSymlinks(h.Dir)
	if err != nil || h.Hides == nil || target == dir || strings.HasPrefix(target, dir+"/") || !h.Hides(target) {
		return ""
	}
	return target
}

func startsWith(head []byte, marks ...string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) })
}

// elfMachines gives the number by which a program's header names our processor, and its 32-bit forerunner.
var elfMachines = map[string][2]uint16{"amd64": {62, 3}, "arm64": {183, 40}}

// foreign recognises a program that was built for another system.
func foreign(head []byte) string {
	const machineOffset = 18
	switch {
	case startsWith(head, "\xcf\xfa\xed\xfe", "\xce\xfa\xed\xfe"), startsWith(head, "\xca\xfe\xba\xbe\x00\x00\x00") && len(head) > 7 && head[7] < 32:
		return "it is a Mac program" + rebuild
	case startsWith(head, "\xca\xfe\xba\xbe"):
		return "it is a Java class: start it from a script with java"
	case startsWith(head, "MZ") && bytes.IndexByte(head, 0) >= 0:
		return "it is a Windows program" + rebuild
	case startsWith(head, "\x7fELF") && len(head) >= machineOffset+2:
		switch ours, known := elfMachines[runtime.GOARCH]; binary.LittleEndian.Uint16(head[machineOffset:]) {
		case ours[0]:
		case ours[1]:
			return "it is a 32-bit program" + rebuild
		default:
			if known {
				return "it is a program for another kind of processor" + rebuild
			}
		}
	}
	return ""
}

func (h Host) examine(head []byte) string {
	line, _, _ := strings.Cut(string(head), "\n")
	switch {
	case len(head) == 0:
		return "it is empty"
	case startsWith(head, "\x7fELF"):
		return ""
	case startsWith(head, "\xef\xbb\xbf"):
		return "it begins with a byte-order mark, which hides its #! line: save it as UTF-8 without one"
	case startsWith(head, "\xff\xfe", "\xfe\xff"):
		return "it is UTF-16, with a byte-order mark: save it as UTF-8 without one"
	case !startsWith(head, "#!"):
		return "a script needs a #! line, such as #!/bin/sh"
	case strings.Contains(line, "\r"):
		return "its #! line ends in a carriage return (CRLF): save it with Unix line endings"
	}
	words := strings.Fields(line[len("#!"):])
	if len(words) == 0 {
		return "its #! line names no interpreter"
	}
	if cause := h.lacks(words[0], words[0]); cause != "" || filepath.Base(words[0]) != "env" || len(words) < 2 || strings.HasPrefix(words[1], "-") {
		return cause
	}
	if len(words) > 2 { // which a Mac splits, and Linux does not
		return "its #! line gives env several words, which Linux takes for one name: write env -S"
	}
	if strings.Contains(words[1], "/") {
		return h.lacks(words[1], words[1])
	}
	var candidates []string
	for _, dir := range filepath.SplitList(cmp.Or(h.Path, os.Getenv("PATH"))) {
		candidates = append(candidates, filepath.Join(dir, words[1]))
	}
	return h.lacks(words[1], candidates...)
}

// lacks says why none of the paths is the named interpreter, or returns "".
func (h Host) lacks(name string, paths ...string) string {
	cause := fmt.Sprintf("its interpreter %q is missing", name)
	for _, path := range paths {
		if inside, found := strings.CutPrefix(path, h.Home+"/"); found && h.Home != "" {
			path = inside
		}
		relative := !filepath.IsAbs(path)
		if relative {
			path = filepath.Join(h.Dir, path)
			if target := h.HiddenTarget(path); target != "" { // as in a virtual environment
				path, relative = target, false
			}
		}
		if _, err := os.Stat(path); err != nil {
			continue
		}
		if relative || h.Hides == nil || !h.Hides(path) {
			return ""
		}
		cause = fmt.Sprintf("its interpreter %q %s", path, OutOfSight)
	}
	return cause
}
