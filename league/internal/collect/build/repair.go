package build

import (
	"bytes"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	utf "golang.org/x/text/encoding/unicode"

	"agon/league/internal/collect/unpack"
	"agon/league/internal/toolchain"
)

const bom = "\uFEFF"

// A repair is named by the note that reports it, before the files' names.
type repair string

const (
	fromUTF16   repair = "converted UTF-16 in"
	droppedBOM  repair = "removed a byte-order mark from"
	droppedCR   repair = "changed CRLF line ends in"
	addedHeader repair = "added a #! line to"
	movedHeader repair = "changed the interpreter of"
	addedMode   repair = "made executable"
)

var repairOrder = []repair{fromUTF16, droppedBOM, droppedCR, addedHeader, movedHeader, addedMode}

// repair undoes what editors, zips and other systems do to scripts.
func (j *Job) repair() error {
	done, search := map[repair][]string{}, toolchain.Find(j.Languages()...).Path()
	for i, f := range j.files {
		isScript := f.kind == script || f.kind == other && (f.name == runFile || path.Ext(f.name) == ".sh")
		isMakefile := slices.Contains(makefiles, path.Base(f.name)) || path.Ext(f.name) == ".mk"
		// Of the compilers, only javac stumbles over a byte-order mark, but none reads UTF-16.
		if isScript || isMakefile || path.Ext(f.name) == ".java" || unpack.IsSource(f.name) && isUTF16(j.read(f.name, 2)) {
			before := j.read(f.name, maxText+1)
			text, repairs := repairText(before, isScript, isScript || isMakefile, search)
			if len(repairs) > 0 && len(before) <= maxText {
				if err := j.Root.WriteFile(f.name, text, 0o644); err != nil {
					return err
				}
				for _, r := range repairs {
					done[r] = append(done[r], f.name)
				}
				j.files[i].kind, _ = classify(f.name, text)
			}
		}
		if k := j.files[i].kind; !f.executable && (k == script || k == native) {
			if err := j.Root.Chmod(f.name, 0o755); err != nil {
				return err
			}
			done[addedMode] = append(done[addedMode], f.name)
		}
	}
	for _, r := range repairOrder {
		if len(done[r]) > 0 {
			j.Note(string(r) + " " + listed(done[r]))
		}
	}
	return nil
}

var (
	header     = regexp.MustCompile(`^#![ \t]*(/usr/bin/env[ \t]+)?(\S+)(.*)`)
	inHome     = regexp.MustCompile(`^/(home|root)/`) // which no bot sees
	lateHeader = regexp.MustCompile(`^\s+#!`)
	pythonText = regexp.MustCompile(`(?m)^(import \w|from [\w.]+ import )`)
)

func isUTF16(text []byte) bool {
	return bytes.HasPrefix(text, []byte("\xFF\xFE")) || bytes.HasPrefix(text, []byte("\xFE\xFF"))
}

func repairText(text []byte, isScript, needsLF bool, search []string) (_ []byte, repairs []repair) {
	if isUTF16(text) {
		text, _ = utf.UTF16(utf.LittleEndian, utf.ExpectBOM).NewDecoder().Bytes(text)
		repairs = append(repairs, fromUTF16)
	}
	if bytes.IndexByte(text, 0) >= 0 { // a script with an archive after it, or no text at all
		return nil, nil
	}
	if rest, marked := bytes.CutPrefix(text, []byte(bom)); marked {
		text, repairs = rest, append(repairs, droppedBOM)
	}
	if needsLF && bytes.Contains(text, []byte("\r\n")) {
		text, repairs = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), append(repairs, droppedCR)
	}
	if !isScript {
		return text, repairs
	}
	if !bytes.HasPrefix(text, []byte("#!")) {
		line := "#!/usr/bin/env bash\n" // what its author's shell did with it
		if lateHeader.Match(text) {
			line, text = "", bytes.TrimLeft(text, " \t\r\n\f")
		} else if pythonText.Match(text) {
			line = "#!/usr/bin/env python3\n"
		}
		text, repairs = append([]byte(line), text...), append(repairs, addedHeader)
	}
	if match := header.FindSubmatch(text); match != nil {
		if line := substitute(string(match[2]), len(match[1]) > 0, string(match[3]), search); line != "" {
			text, repairs = append([]byte(line), text[len(match[0]):]...), append(repairs, movedHeader)
		}
	}
	return text, repairs
}

// substitute returns a #! line for a script whose own does not work here, or
// "". That may name /opt/homebrew/bin/python3.12, or give env two words, which
// only macOS splits.
func substitute(interpreter string, viaEnv bool, options string, search []string) string {
	installed := func(name string) bool {
		return slices.ContainsFunc(search, func(dir string) bool {
			info, err := os.Stat(path.Join(dir, name))
			return err == nil && !info.IsDir()
		})
	}
	name, options := path.Base(interpreter), strings.TrimSpace(options)
	if _, err := os.Stat(interpreter); !viaEnv && err == nil && !inHome.MatchString(interpreter) || viaEnv && installed(name) && options == "" {
		return ""
	}
	if !installed(name) && (name == "python" || strings.HasPrefix(name, "python3.")) {
		name = "python3"
	}
	switch {
	case !installed(name):
		return ""
	case options != "":
		return "#!/usr/bin/env -S " + name + " " + options
	}
	return "#!/usr/bin/env " + name
}
