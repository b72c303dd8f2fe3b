package command

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"agon/game/austerity"
	"agon/game/csrobots"
	"agon/internal/cli"
	"agon/internal/hint"
	"agon/internal/textfile"
	"agon/league/arena"
	"agon/league/bundle"
	"agon/league/catalog"
)

var templateFormat = textfile.Format{MaxBytes: 64 << 10, MaxLine: 4096}

// settingFlags turn a command line into a game's settings.
type settingFlags struct {
	flags    *pflag.FlagSet
	settings catalog.Settings
	// The files that the settings are to hold.
	deck, board, template string
}

// addBotFlags defines how bots are started and held.
func (f *settingFlags) addBotFlags(cmd *cobra.Command) {
	f.flags = cmd.Flags()
	s := &f.settings
	f.flags.Var(&s.Clock, "clock", "time for a move; in hex, for the whole game (default: the game's)")
	f.flags.Var(&s.Threads, "threads", fmt.Sprintf("each bot's limit on processes and threads (default %d)", catalog.DefaultThreads))
	f.flags.Var(&s.Memory, "memory", fmt.Sprintf("each bot's limit on resident memory, in MiB (default %d)", catalog.DefaultMemory))
	f.flags.Var(&s.Disk, "disk", fmt.Sprintf("each bot's limit on all that it writes, in MiB (default %d)", catalog.DefaultDisk))
	f.flags.Var(&s.Cores, "cores", "the cores that each bot gets to itself: a number, or all to share every core (default 1)")
	f.flags.StringArrayVar(&s.Allow, "allow", nil, "let bots read and run what is in `DIR`, such as a runtime")
	f.flags.StringArrayVar(&s.Env, "env", nil, "give every bot the variable `NAME=VALUE`")
	f.flags.StringVar(&s.Args, "args", "", "the `TEMPLATE` of a bot's arguments (default: the course's)")
	f.flags.StringVar(&f.template, "config", "", "the template `FILE` of a file to put in a bot's working folder")
	f.flags.StringVar(&s.ConfigName, "config-name", "", "that file's `NAME` (default: the template's)")
	cmd.MarkFlagDirname("allow")
}

// addGameFlags defines the settings that only some games have.
func (f *settingFlags) addGameFlags() {
	s := &f.settings
	f.flags.StringVar(&f.deck, "deck", "", "austerity: the deck `FILE`, shuffled for each round (default: ours)")
	f.flags.Var(&s.Tokens, "tokens", "austerity: the size of each pile (default 7)")
	f.flags.Var(&s.Points, "points", "austerity: the score that ends a game (default 15)")
	f.flags.Var(&s.Size, "size", "the board's side (default: reversi 8, hex 11, csrobots 32)")
	f.flags.Var(&s.Opening, "opening", "reversi: start each round from so many random moves")
	f.flags.Var(&s.Protocol, "protocol", "reversi: the protocol's version, 1 or 2 (default 1)")
	f.flags.Var(&s.Pace, "pace", "reversi: the pause between lines that clients cannot take in one read (default 20ms)")
	f.flags.StringVar(&f.board, "map", "", "csrobots: the map `FILE`, beside its .items (default: a new map each round)")
}

// resolve fills in the game's defaults, checks the flags, and copies the files
// that they name into the cache.
func (f *settingFlags) resolve(ctx context.Context, game catalog.Game, cache *bundle.Cache) (catalog.Settings, error) {
	for _, other := range catalog.Games {
		for _, flag := range other.Flags {
			if f.flags.Changed(flag) && !slices.Contains(game.Flags, flag) {
				return catalog.Settings{}, fmt.Errorf("%s has no setting --%s", game.Name, flag)
			}
		}
	}
	s, d := &f.settings, game.Defaults
	byDefault(f.flags, "clock", &s.Clock, d.Clock)
	byDefault(f.flags, "tokens", &s.Tokens, d.Tokens)
	byDefault(f.flags, "points", &s.Points, d.Points)
	byDefault(f.flags, "size", &s.Size, d.Size)
	byDefault(f.flags, "protocol", &s.Protocol, d.Protocol)
	byDefault(f.flags, "pace", &s.Pace, d.Pace)
	byDefault(f.flags, "args", &s.Args, d.Args)
	byDefault(f.flags, "config-name", &s.ConfigName, d.ConfigName)
	s.Config = d.Config
	return cli.Await(ctx, func() (catalog.Settings, error) {
		err := cmp.Or(f.loadDeck(cache), f.loadMap(cache), f.loadTemplate(), f.check())
		return *s, err
	})
}

func byDefault[T any](flags *pflag.FlagSet, name string, setting *T, value T) {
	if !flags.Changed(name) {
		*setting = value
	}
}

func (f *settingFlags) check() (err error) {
	s := &f.settings
	for _, flag := range []string{"clock", "size", "protocol", "threads", "memory", "disk"} {
		if f.flags.Changed(flag) && slices.Contains([]string{"0", "0s"}, f.flags.Lookup(flag).Value.String()) {
			return fmt.Errorf("--%s must be more than 0", flag)
		}
	}
	if s.ConfigName != "" && (!filepath.IsLocal(s.ConfigName) || strings.Contains(s.ConfigName, "/") || s.ConfigName == ".") {
		return fmt.Errorf("--config-name %q is not a plain file name", s.ConfigName)
	}
	for _, variable := range s.Env {
		if strings.Index(variable, "=") < 1 {
			return fmt.Errorf("--env %q is not NAME=VALUE", variable)
		}
	}
	s.Allow, err = arena.Allowed(s.Allow, Program.Note)
	return err
}

func (f *settingFlags) loadDeck(cache *bundle.Cache) error {
	if f.deck == "" {
		return nil
	}
	data, err := austerity.DeckFormat.Load(f.deck)
	if err != nil {
		return err
	}
	if _, err := austerity.ReadDeck(f.deck, bytes.NewReader(data), false); err != nil {
		return hint.With(err, "the format is in austerity-deck(5)")
	}
	f.settings.Deck, err = cache.Add(data)
	return err
}

func (f *settingFlags) loadMap(cache *bundle.Cache) error {
	if f.board == "" {
		return nil
	}
	if f.flags.Changed("size") {
		return errors.New("--size is for generated maps, so it cannot go with --map")
	}
	scenario, err := csrobots.LoadScenario(f.board)
	if err != nil {
		return err
	}
	board, items := scenario.Files()
	if f.settings.Map, err = cache.Add([]byte(board)); err == nil {
		f.settings.Items, err = cache.Add([]byte(items))
	}
	return err
}

func (f *settingFlags) loadTemplate() error {
	if f.template == "" {
		return nil
	}
	byDefault(f.flags, "config-name", &f.settings.ConfigName, filepath.Base(f.template))
	f.settings.Config = ""
	return templateFormat.Read(f.template, func(line textfile.Line) error {
		f.settings.Config += line.Text + "\n"
		return nil
	})
}

// completeGameAndBots completes GAME BOT...; a bot may also be any file.
func completeGameAndBots(_ *cobra.Command, args []string, prefix string) (words []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return catalog.Names(), cobra.ShellCompDirectiveNoFileComp
	}
	game, _ := catalog.Find(catalog.Name(args[0]))
	for _, bot := range game.House {
		if prefix != "" && strings.HasPrefix(bot.Name, prefix) {
			words = append(words, bot.Name)
		}
	}
	return words, cobra.ShellCompDirectiveDefault
}
