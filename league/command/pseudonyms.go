package command

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"agon/league/arena"
	"agon/league/store"
	"agon/league/web"
)

var (
	shades = strings.Fields(`amber azure bronze cobalt copper coral crimson golden hazel indigo
		ivory jade lilac maroon ochre olive russet scarlet silver teal`)
	birds = strings.Fields(`avocet bittern condor crane curlew dipper egret falcon finch gannet heron ibis kestrel
		lapwing linnet magpie oriole osprey petrel plover puffin raven swift tern wren`)
)

// inventPseudonym draws at random, so that nothing leads from it to a name.
func inventPseudonym() string {
	return fmt.Sprintf("%s-%s-%d", shades[rand.N(len(shades))], birds[rand.N(len(birds))], 100+rand.N(900))
}

// publishRanking writes the ranking into dir, and its key to out. Our own bots
// keep their names.
func publishRanking(ctx context.Context, out io.Writer, db *store.Store, tournaments []store.Tournament, dir string) error {
	key := map[string][]cell{} // by the bot's name
	disguise := func(t store.Tournament, names []string) (map[string]string, error) {
		shown, err := db.Pseudonyms(names, inventPseudonym)
		bots := map[string]arena.Bot{}
		for _, bot := range t.Rules.Bots {
			bots[bot.Name] = bot
		}
		for name, pseudonym := range shown {
			if bots[name].House {
				shown[name] = name
			} else if key[name] == nil {
				key[name] = []cell{textCell(pseudonym), textCell(name), textCell(bots[name].ID), textCell(bots[name].FullName)}
			}
		}
		return shown, err
	}
	if err := web.Ranking(ctx, db, tournaments, disguise, dir); err != nil {
		return err
	}
	t := newTable(out, asCSV, "pseudonym", "team", "id", "name")
	for _, name := range slices.Sorted(maps.Keys(key)) {
		t.add(key[name]...)
	}
	notes("wrote " + filepath.Join(dir, "index.html") + "; the key is for staff, so keep it out of that folder")
	return t.close()
}
