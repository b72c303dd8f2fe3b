package project_test

import (
	"slices"
	"strings"
	"testing"
)

// The layers inside league, from the bottom. A package may import its own
// layer and those below. An entry covers the packages beneath it, and the
// longest one that matches holds.
var leagueLayers = [][]string{
	{"league/bundle", "league/rating", "league/schedule", "league/internal/setup", "league/internal/canvas", "league/internal/toolchain", "league/internal/team"},
	{"league/store", "league/standings"},
	{"league/catalog", "league/internal/gamedef", "league/internal/games", "league/internal/folder"},
	{"league/arena", "league/internal/guard"},
	{"league"},
	{"league/web", "league/hextournament"},
	{"league/command"},
}

const (
	storeLayer = 1
	gameLayer  = 2
	arenaLayer = 3
)

func within(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

// leagueLayer returns -1 for a package outside league.
func leagueLayer(path string) int {
	found, longest := -1, 0
	for layer, folders := range leagueLayers {
		for _, folder := range folders {
			if within(path, "agon/"+folder) && len(folder) > longest {
				found, longest = layer, len(folder)
			}
		}
	}
	return found
}

func TestLayersInsideLeague(t *testing.T) {
	for path, deps := range list(t, "Deps", "agon/league/...") {
		own := leagueLayer(path)
		for _, dep := range deps {
			other := leagueLayer(dep)
			playsGames := strings.HasPrefix(dep, "agon/hub/") || strings.HasPrefix(dep, "agon/game/")
			switch {
			case other > own:
				t.Errorf("%s depends on %s, which is above it", path, dep)
			case own <= storeLayer && playsGames:
				t.Errorf("%s depends on %s, but must know no game", path, dep)
			case other == storeLayer && slices.Contains([]int{gameLayer, arenaLayer}, own):
				t.Errorf("%s depends on %s, but workers play without a database", path, dep)
			}
		}
	}
}
