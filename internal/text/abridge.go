package text

import (
	"fmt"
	"strings"
)

// Abridge lists the first few items, and counts the rest.
func Abridge(items []string) string {
	const shown = 8
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}
