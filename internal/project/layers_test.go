package project_test

import (
	"slices"
	"strings"
	"testing"

	"agon/internal/testkit"
)

// list returns a go list field of each package that matches pattern.
func list(t *testing.T, field, pattern string) map[string][]string {
	out := testkit.Start(t, nil, "go", "list", "-buildvcs=false", "-f", "{{.ImportPath}} {{join ."+field+` " "}}`, pattern).Expect(0)
	packages := map[string][]string{}
	for line := range strings.Lines(out.Stdout.String()) {
		fields := strings.Fields(line)
		packages[fields[0]] = fields[1:]
	}
	return packages
}

func layer(path string) string { return strings.Split(path, "/")[1] }

func TestLayers(t *testing.T) {
	mayImport := map[string][]string{
		"game":      {},
		"ipc":       {},
		"internal":  {},
		"thinker":   {"game", "ipc"},
		"connector": {"game", "ipc"},
		"hub":       {"game", "ipc"},
		"league":    {"hub", "game", "ipc", "samples"},
	}
	for path, imports := range list(t, "Imports", "agon/...") {
		allowed, ruled := mayImport[layer(path)]
		if !ruled || path == "agon/internal/testkit" {
			continue
		}
		for _, imported := range imports {
			if strings.HasPrefix(imported, "agon/") && !slices.Contains(append(allowed, "internal", layer(path)), layer(imported)) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

// A heavy library slows the start of every process that links it.
func TestBotsStayLight(t *testing.T) {
	for path, deps := range list(t, "Deps", "agon/cmd/...") {
		if slices.Contains([]string{"agon/cmd/agon", "agon/cmd/hex-tournament", "agon/cmd/hex-server"}, path) {
			continue
		}
		for _, dep := range deps {
			for _, heavy := range []string{"nats-io", "sqlite", "gopsutil", "net/http", "text/template"} {
				if strings.Contains(dep, heavy) {
					t.Errorf("%s links %s", path, dep)
				}
			}
		}
	}
}
