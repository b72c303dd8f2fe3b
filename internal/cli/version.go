package cli

import (
	"cmp"
	"regexp"
	"runtime/debug"
	"strings"
)

// lastRelease stands in for a tag, in a build that has none.
const lastRelease = "0.1.0"

// given is the VERSION that make was given, for a build outside a git clone.
var given string

// Version names this build in one word: its tag, or else the last release with
// the commit's time and id. Debian's tools put such versions in their order.
func Version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || given != "" {
		return cmp.Or(given, lastRelease)
	}
	return version(info)
}

func version(info *debug.BuildInfo) string {
	release := lastRelease
	if tag := regexp.MustCompile(`^v(\d+\.\d+\.\d+)$`).FindStringSubmatch(info.Main.Version); tag != nil {
		return tag[1]
	}
	vcs := map[string]string{}
	for _, setting := range info.Settings {
		vcs[setting.Key] = setting.Value
	}
	commit := vcs["vcs.revision"]
	if commit == "" {
		return release
	}
	release += "+" + strings.NewReplacer("-", "", ":", "", "T", "", "Z", "").Replace(vcs["vcs.time"]) + "." + commit[:min(len(commit), 7)]
	if vcs["vcs.modified"] == "true" {
		release += ".modified"
	}
	return release
}
