package build

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
)

// offline makes tools fail at once, and in English, where they would wait for
// a network.
var offline = []string{"LC_ALL=C.UTF-8", "GOPROXY=off", "GOTOOLCHAIN=local", "GOFLAGS=-buildvcs=false", "CARGO_NET_OFFLINE=true", "npm_config_offline=true"}

// Go and Rust are usually installed outside the system's $PATH, and their
// programs run without them. So a build gets those that staff themselves use.
var toolchains = []struct {
	extension string
	home      func() string // the folder above bin, or ""
}{
	{".go", askOnce("go", "env", "GOROOT")},
	{".rs", askOnce("rustc", "--print", "sysroot")},
}

func askOnce(tool string, args ...string) func() string {
	return sync.OnceValue(func() string {
		cmd := exec.Command(tool, args...)
		cmd.Dir, cmd.Env = "/", append(os.Environ(), offline...) // where no project picks a version
		out, err := cmd.Output()
		if home := strings.TrimSpace(string(out)); err == nil && filepath.IsAbs(home) {
			return home
		}
		return ""
	})
}
