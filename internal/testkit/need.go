package testkit

import (
	"os/exec"
	"testing"
)

// Need returns the path of a system tool. Where it is not installed, the test
// is skipped with a notice.
func Need(t testing.TB, tool string) string {
	t.Helper()
	for _, name := range []string{tool, "/usr/sbin/" + tool} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skipf("%s is not installed", tool)
	return ""
}
