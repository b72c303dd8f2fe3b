package check

import (
	"strings"
	"testing"

	"agon/league/internal/gamedef"
)

func TestAFailureOnAnotherSizeNamesTheFlag(t *testing.T) {
	for param, want := range map[string]bool{"size": true, "deck": false} {
		var report strings.Builder
		c := checker{out: &report}
		c.explain(attempt{Situation: gamedef.Situation{Overrides: []string{param}}, tap: newTap(gamedef.Plain, nil)}, "it failed", false)
		if strings.Contains(report.String(), "--size") != want {
			t.Errorf("a situation that overrides %s is reported as:\n%s", param, &report)
		}
	}
}
