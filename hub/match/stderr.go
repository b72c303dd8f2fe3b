package match

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// trace matches what a runtime prints after an error's message, to the end of stderr.
	trace = regexp.MustCompile(`(?m)^(?:` + strings.Join([]string{
		`(?:\[signal .*\n\s*)?goroutine \d+ .*\[.*\]:\n(?s:.*)`, // Go
		`runtime stack:\n(?s:.*)`,                               // Go, when the runtime itself fails
		` +at .*\n(?:(?: .*|\})?\n)*Node\.js v.*`,               // Node, whose trace ends with the error's fields
		`stack (?:backtrace|traceback):\n(?s:.*)`,               // Rust and Lua
		`Shadow bytes around (?s:.*)`,                           // AddressSanitizer
	}, "|") + `)\s*\z`)
	// aside matches a line that is a frame of a trace, or a runtime's own remark.
	aside = regexp.MustCompile(`^(?:\s+at |\s+from \S+:\d+|\s+\.\.\. \d+ more$|note: run with .RUST_BACKTRACE|==\d+==ABORTING$|Node\.js v\d|Picked up JAVA_TOOL_OPTIONS|\s*$)`)
)

// lastWords returns the last line of stderr that can say why a player ended.
// Most runtimes follow an error with a stack trace, which is passed over.
func lastWords(stderr string) string {
	if _, rest, _ := strings.Cut(stderr, "\n"); len(stderr) >= stderrKept && strings.TrimSpace(rest) != "" {
		stderr = rest // the first line has lost its start
	}
	for _, line := range slices.Backward(strings.Split(trace.ReplaceAllString(stderr, ""), "\n")) {
		if !aside.MatchString(line) {
			return strings.TrimSpace(line)
		}
	}
	// Of a deep trace, only frames may have been kept.
	if frames := strings.TrimSpace(stderr); strings.Contains(frames, "\tat ") {
		return strings.TrimSpace(frames[strings.LastIndexByte(frames, '\n')+1:])
	}
	return ""
}
