// Package folder makes a game of a course's own folder, which agon-game(5)
// describes. The packages below it read the manifest, speak to the referee and
// keep the record.
package folder

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/league/bundle"
	"agon/league/internal/folder/manifest"
	"agon/league/internal/folder/record"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

// Named returns the game's folder, if path is that or its manifest.
func Named(path string) (dir string, ok bool) {
	if dir = path; filepath.Base(path) == manifest.File {
		dir = filepath.Dir(path)
	}
	_, err := os.Lstat(filepath.Join(dir, manifest.File))
	return dir, path != "" && (err == nil || os.IsPermission(err))
}

// Open reads the game in dir, and copies the folder into the cache.
func Open(dir string, cache *bundle.Cache) (gamedef.Game, error) {
	m, err := manifest.Load(dir)
	if err != nil {
		return gamedef.Game{}, err
	}
	origin, err := filepath.Abs(dir)
	if err != nil {
		return gamedef.Game{}, err
	}
	if err := checkLinks(dir); err != nil {
		return gamedef.Game{}, err
	}
	defaults := setup.Settings{Clock: settings.Duration(m.Clock), Title: m.Title, Values: m.Settings}
	if defaults.Folder, err = cache.AddGame(origin); err != nil {
		return gamedef.Game{}, fmt.Errorf("the game %s: %w", dir, err)
	}
	game := Stored(setup.Name(text.Line(filepath.Base(origin))), defaults)
	game.Origin, game.Run = origin, m.Run
	game.Seats, game.MinSeats, game.MaxSeats = m.Seats.Min, m.Seats.Min, m.Seats.Max
	game.Defaults, game.Params = defaults, params(m.Settings)
	game.Complete = func(s *setup.Settings, _ func(string) bool) error {
		s.Seats = cmp.Or(s.Seats, settings.Count(m.Seats.Min)) // those who have only the settings need it too
		return nil
	}
	game.House, err = houseBots(filepath.Join(origin, manifest.BotsDir))
	return game, err
}

// Stored returns the game of a tournament or a job. It has what playing and
// replaying need, but not what entering bots does.
func Stored(name setup.Name, s setup.Settings) gamedef.Game {
	return gamedef.Game{
		Name: name, Title: s.Title, Manual: "agon-referee", Seats: int(s.Seats), Pipes: true,
		Referee: bind, Replay: record.Replay, Draw: painter,
	}
}

// checkLinks refuses a link where it would lead nowhere in a worker's copy.
func checkLinks(dir string) error {
	for _, name := range []string{manifest.File, manifest.KitDir} {
		path := filepath.Join(dir, name)
		if _, err := os.Readlink(path); err == nil {
			return hint.With(fmt.Errorf("%s is a symbolic link", path), "put a copy in its place, since the folder must be complete on any machine")
		}
	}
	return nil
}

func params(defaults manifest.Settings) (all []gamedef.Param) {
	for _, name := range slices.Sorted(maps.Keys(defaults)) {
		all = append(all, gamedef.Param{Name: name, Default: string(defaults[name]),
			Set: func(s *setup.Settings, written string, _ gamedef.Blobs) error {
				value, err := defaults.Parse(name, written)
				s.SetValue(name, value)
				return err
			}})
	}
	return all
}

// houseBots names each entry of dir without its extension, unless another entry has that name.
func houseBots(dir string) (bots []gamedef.HouseBot, err error) {
	entries, err := os.ReadDir(dir)
	if os.IsNotExist(err) {
		return nil, nil
	}
	stem := func(entry os.DirEntry) string { return strings.TrimSuffix(entry.Name(), filepath.Ext(entry.Name())) }
	stems := map[string]int{}
	for _, entry := range entries {
		stems[stem(entry)]++
	}
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasPrefix(name, ".") || strings.HasPrefix(name, "README") {
			continue
		}
		if !entry.IsDir() && stems[stem(entry)] == 1 {
			name = stem(entry)
		}
		bots = append(bots, gamedef.HouseBot{Name: name, Path: filepath.Join(dir, entry.Name())})
	}
	return bots, err
}
