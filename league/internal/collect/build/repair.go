package build

import (
	"bytes"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	utf "golang.org/x/text/encoding/unicode"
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
	done := map[repair][]string{}
	for i, f := range j.files {
		isScript := f.kind == script || f.kind == other && (f.name == runFile || path.Ext(f.name) == ".sh")
		isMakefile := slices.Contains(makefiles, path.Base(f.name)) || path.Ext(f.name) == ".mk"
		// Of the compilers, only javac stumbles over a byte-order mark.
		if isScript || isMakefile || path.Ext(f.name) == ".java" {
			before := j.read(f.name, maxText+1)
			text, repairs := repairText(before, isScript, isScript || isMakefile)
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
	header     = regexp.MustCompile(`^#![ \t]*(/usr/bin/env[ \t]+)?(\S+)`)
	lateHeader = regexp.MustCompile(`^\s+#!`)
	pythonText = regexp.MustCompile(`(?m)^(import \w|from [\w.]+ import )`)
)

func repairText(text []byte, isScript, needsLF bool) (_ []byte, repairs []repair) {
	if bytes.HasPrefix(text, []byte("\xFF\xFE")) || bytes.HasPrefix(text, []byte("\xFE\xFF")) {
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
		if found := substitute(string(match[2]), len(match[1]) > 0); found != "" {
			text, repairs = append([]byte("#!"+found), text[len(match[0]):]...), append(repairs, movedHeader)
		}
	}
	return text, repairs
}

// systemPath is where a bot finds programs.
var systemPath = []string{"/usr/local/bin", "/usr/bin", "/bin"}

// substitute finds this machine's copy of an interpreter that it lacks under
// the given name, such as /opt/homebrew/bin/python3.12. Otherwise it returns "".
func substitute(interpreter string, onPath bool) string {
	installed := func(name string) string {
		for _, dir := range systemPath {
			if info, err := os.Stat(path.Join(dir, name)); err == nil && !info.IsDir() {
				return path.Join(dir, name)
			}
		}
		return ""
	}
	name := path.Base(interpreter)
	if _, err := os.Stat(interpreter); !onPath && err == nil || onPath && installed(name) != "" {
		return ""
	}
	if installed(name) == "" && (name == "python" || strings.HasPrefix(name, "python3.")) {
		name = "python3"
	}
	return installed(name)
}
