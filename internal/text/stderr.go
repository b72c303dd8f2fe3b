package text

import (
	"strconv"
	"strings"
)

const (
	stderrLead = "; its stderr ends: "
	// stderrBytes is the most of that line that a reason quotes.
	stderrBytes = 300
)

// StderrClause is the end of a fault's reason that quotes a bot's last line of stderr.
func StderrClause(line string) string {
	if len(line) > stderrBytes {
		return stderrLead + strconv.Quote(strings.ToValidUTF8(line[:stderrBytes], "")) + "..."
	}
	return stderrLead + strconv.Quote(line)
}

// WithoutStderr takes that clause off a reason, for readers who may not see what the bot printed.
func WithoutStderr(reason string) string {
	reason, _, _ = strings.Cut(reason, stderrLead)
	return reason
}
