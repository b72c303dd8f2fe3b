package build

import (
	"regexp"
	"strings"

	"agon/hub"
)

var (
	missingTool = regexp.MustCompile(`^(?:/bin/sh|sh|env|g?make(?:\[\d+\])?): (?:(?:line )?\d+: )?(?:exec: )?[‘']?([^\s:‘’']+)[’']?: (?:(?:command )?not found|No such file or directory)$`)

	// errorLines match the lines that name a cause, and then those that only
	// say that something failed.
	errorLines = []*regexp.Regexp{
		regexp.MustCompile(`: (fatal )?error: |^(fatal )?error(\[\w+\])?: |undefined reference|multiple definition|ld: cannot find|\.go:\d+:\d+: |\b[A-Z]\w+Error: |^CMake Error|^go: `),
		regexp.MustCompile(`\*\*\* |(?i)\berror\b`),
	}
	// The linker's messages start with its path and a temporary file's.
	linkerPrefix = regexp.MustCompile(`^/\S*/ld(\.\w+)?: (/tmp/\S+\.o:\S* )?`)
)

// explain gives a failed command's first error as the reason.
func explain(result hub.SeatResult) *Failure {
	if result.Fault.Kind == hub.FaultTimeout || result.Fault.Kind == hub.FaultLimit {
		return &Failure{Reason: "the build was stopped: " + result.Fault.Reason}
	}
	lines := strings.Split(strings.TrimSpace(string(result.Log)), "\n")
	for _, pattern := range errorLines {
		for i, line := range lines {
			line = strings.TrimSpace(line)
			if match := missingTool.FindStringSubmatch(line); match != nil && !strings.HasPrefix(match[1], ".") {
				return &Failure{Reason: "the build needs " + match[1] + ", which is not installed", Passing: true}
			}
			if !pattern.MatchString(line) {
				continue
			}
			if strings.HasSuffix(line, ":") && i+1 < len(lines) { // as CMake goes on
				line += " " + strings.TrimSpace(lines[i+1])
			}
			return &Failure{Reason: strings.TrimPrefix(linkerPrefix.ReplaceAllString(line, ""), "./")}
		}
	}
	return &Failure{Reason: "the build failed: " + result.Fault.Reason, Passing: result.Fault.Kind == hub.FaultStart}
}
