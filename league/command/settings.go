package command

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"agon/internal/cli"
	"agon/internal/textfile"
	"agon/league/arena"
	"agon/league/bundle"
	"agon/league/catalog"
)

var templateFormat = textfile.Format{MaxBytes: catalog.MaxConfig, MaxLine: 4096}

// openGame opens an arena, which the caller must close, and finds the game that
// a command line names.
func openGame(argument string) (here *arena.Arena, game catalog.Game, err error) {
	if here, err = arena.Open(); err != nil {
		return nil, game, err
	}
	if game, err = catalog.Open(argument, here.Cache); err != nil {
		here.Close()
		return nil, game, err
	}
	return here, game, nil
}

// settingFlags turn a command line into a game's settings.
type settingFlags struct {
	flags    *pflag.FlagSet
	settings catalog.Settings // the values of the flags that every game has
	template string           // the file that Config is to hold
	params   paramValues
}

// addBotFlags defines how bots are started and held.
func (f *settingFlags) addBotFlags(cmd *cobra.Command) {
	f.flags = cmd.Flags()
	s := &f.settings
	f.flags.Var(&s.Clock, "clock", clockHelp())
	f.flags.Lookup("clock").DefValue = "" // or the help would add "(default 0s)"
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

func clockHelp() string {
	help := "time for a move"
	for _, game := range catalog.Games {
		if game.ClockPerGame {
			help += fmt.Sprintf("; in %s, for the whole game", game.Name)
		}
	}
	return help + " (default: the game's)"
}

// addGameFlags defines the settings that only some games have.
func (f *settingFlags) addGameFlags() {
	f.flags.Var(&f.settings.Seats, "seats", "the players in a game, where the game has a choice")
	f.params = addParamFlags(f.flags)
}

// resolve lays the flags over the game's defaults, checks them, and copies the
// files that they name into the cache.
func (f *settingFlags) resolve(ctx context.Context, game catalog.Game, cache *bundle.Cache) (catalog.Settings, error) {
	s, given := game.Defaults, f.settings
	s.Threads, s.Memory, s.Disk, s.Cores = given.Threads, given.Memory, given.Disk, given.Cores
	s.Allow, s.Env = given.Allow, given.Env
	override(f.flags, "clock", &s.Clock, given.Clock)
	override(f.flags, "seats", &s.Seats, given.Seats)
	override(f.flags, "args", &s.Args, given.Args)
	override(f.flags, "config-name", &s.ConfigName, given.ConfigName)
	return cli.Await(ctx, func() (catalog.Settings, error) {
		err := cmp.Or(game.Configure(&s, f.params, cache), f.loadTemplate(&s), f.check(&s))
		if err == nil && game.Complete != nil {
			err = game.Complete(&s, f.given)
		}
		return s, err
	})
}

// given reports whether the command line has a setting, as a flag or in --set.
func (f *settingFlags) given(name string) bool {
	_, set := f.params[name]
	return set || f.flags.Changed(name)
}

func override[T comparable](flags *pflag.FlagSet, name string, setting *T, value T) {
	if flags.Changed(name) {
		*setting = value
	}
}

func (f *settingFlags) check(s *catalog.Settings) (err error) {
	for _, flag := range []string{"clock", "seats", "threads", "memory", "disk"} {
		if f.flags.Changed(flag) && slices.Contains([]string{"0", "0s"}, f.flags.Lookup(flag).Value.String()) {
			return fmt.Errorf("--%s must be more than 0", flag)
		}
	}
	if s.ConfigName != "" && (!filepath.IsLocal(s.ConfigName) || strings.Contains(s.ConfigName, "/") || s.ConfigName == ".") {
		return fmt.Errorf("--config-name %q is not a plain file name", s.ConfigName)
	}
	if err := checkEnv(s.Env); err != nil {
		return err
	}
	s.Allow, err = arena.Allowed(s.Allow, Program.Note)
	return err
}

func checkEnv(variables []string) error {
	for _, variable := range variables {
		if strings.Index(variable, "=") < 1 {
			return fmt.Errorf("--env %q is not NAME=VALUE", variable)
		}
	}
	return nil
}

func (f *settingFlags) loadTemplate(s *catalog.Settings) error {
	if f.template == "" {
		return nil
	}
	if !f.flags.Changed("config-name") {
		s.ConfigName = filepath.Base(f.template)
	}
	s.Config = ""
	return templateFormat.Read(f.template, func(line textfile.Line) error {
		s.Config += line.Text + "\n"
		return nil
	})
}

// completeGameAndBots completes GAME BOT...; a bot may also be any file.
func completeGameAndBots(_ *cobra.Command, args []string, prefix string) (words []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		if strings.ContainsAny(prefix, "./~") {
			return nil, cobra.ShellCompDirectiveFilterDirs
		}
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
