package build

import (
	"regexp"
	"slices"

	"agon/league/internal/toolchain"
)

// offline makes tools fail at once, and in English, where they would wait for
// a network.
var offline = []string{"LC_ALL=C.UTF-8", "GOPROXY=off", "GOTOOLCHAIN=local", "GOFLAGS=-buildvcs=false", "CARGO_NET_OFFLINE=true", "npm_config_offline=true"}

var languageSigns = []struct {
	language   toolchain.Language
	extensions []string
	inRun      *regexp.Regexp // for a "run" that is itself the program
}{
	{toolchain.Go, []string{".go"}, nil},
	{toolchain.Rust, []string{".rs"}, nil},
	{toolchain.Java, []string{".java", ".class", ".jar"}, nil},
	{toolchain.Python, []string{".py", ".pyc", ".pyz"}, regexp.MustCompile(`\bpython|` + pythonText.String())},
	{toolchain.Node, slices.Concat(nodeSources, []string{".ts"}), regexp.MustCompile(`\bnode\b`)},
}

// Languages lists those that the submission is written in, as last scanned.
func (j *Job) Languages() (languages []toolchain.Language) {
	var run []byte
	if own, found := j.files.find(runFile); found && (own.kind == script || own.kind == other) {
		run = j.read(runFile, maxText)
	}
	for _, sign := range languageSigns {
		if len(j.files.withExtension(sign.extensions...)) > 0 || sign.inRun != nil && sign.inRun.Match(run) {
			languages = append(languages, sign.language)
		}
	}
	return languages
}
