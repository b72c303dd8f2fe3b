package cli

import (
	"runtime/debug"
	"testing"
)

func TestVersionComesFromTheBuild(t *testing.T) {
	commit := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{
			{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.time", Value: "2027-01-02T03:04:05Z"}, {Key: "vcs.modified", Value: modified},
		}
	}
	for want, info := range map[string]debug.BuildInfo{
		lastRelease:                             {Main: debug.Module{Version: "(devel)"}},
		"1.2.3":                                 {Main: debug.Module{Version: "v1.2.3"}, Settings: commit("false")},
		lastRelease + "+20270102030405.0123456": {Main: debug.Module{Version: "v0.0.0-20270102030405-0123456789ab"}, Settings: commit("false")},
		lastRelease + "+20270102030405.0123456.modified": {Main: debug.Module{Version: "v1.2.3+dirty"}, Settings: commit("true")},
	} {
		if got := version(&info); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
