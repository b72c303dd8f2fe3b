package arena

import (
	"cmp"
	"debug/buildinfo"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"

	"agon/internal/hint"
	"agon/internal/locate"
	"agon/internal/settings"
	"agon/ipc/keeper"
	"agon/league/bundle"
	"agon/league/catalog"
)

// runFile is the executable of a bot that is a folder.
const runFile = "run"

// Enter copies a bot into the arena. The argument is a file or a folder, or
// failing that the name of one of the game's house bots or a program on $PATH.
// The warning, if any, says why the bot will not start: that is its own loss,
// and no reason to hold up the others. It looks for interpreters where the
// Allow and Env of the game's Defaults let it.
func (a *Arena) Enter(game catalog.Game, argument string) (bot Bot, warning string, err error) {
	bot, err = findBot(game, argument)
	if err != nil {
		return bot, "", err
	}
	return a.enter(game, bot, argument)
}

// EnterHouse is Enter for a house bot, whatever the working folder holds.
func (a *Arena) EnterHouse(game catalog.Game, house catalog.HouseBot) (bot Bot, warning string, err error) {
	if bot, err = houseBot(house); err != nil {
		return bot, "", err
	}
	return a.enter(game, bot, house.Name)
}

func (a *Arena) enter(game catalog.Game, bot Bot, argument string) (_ Bot, warning string, err error) {
	bot.Path = argument
	if info, err := os.Stat(bot.Origin); err == nil && info.IsDir() {
		bot.File, bot.Path = runFile, filepath.Join(argument, runFile)
		bot = withRecord(bot)
	}
	bot.Hash, err = a.Cache.AddBot(bot.Origin)
	if errors.Is(err, bundle.ErrUnfit) {
		bot.Unfit = fmt.Sprintf("cannot run %s: %v", argument, err)
		bot.Hash, err = a.Cache.Add(nil)
	}
	if err != nil {
		return bot, "", fmt.Errorf("cannot copy the bot %s: %w", argument, err)
	}
	cause, err := a.inspect(bot, game.Defaults)
	if cause != "" {
		warning = bot.Name + " cannot start: " + strings.TrimPrefix(cause, "cannot run ")
	}
	return bot, warning, err
}

// EnterInPlace is for a bot that may read the files beside it, and runs where
// it is. Only if its uid could not get there is its folder copied, less
// the files that are closed to other users. A bot that
// cannot be found is entered all the same, and loses by not starting.
func (a *Arena) EnterInPlace(game catalog.Game, argument string) (Bot, error) {
	bot, err := findBot(game, argument)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, unix.ENOTDIR) {
		missing, err := botAt(argument)
		missing.Origin, missing.Path = filepath.Dir(missing.Origin), argument
		return missing, err
	}
	if err != nil {
		return bot, err
	}
	if bot.Path = argument; bot.House {
		bot.Hash, err = a.Cache.AddBot(bot.Origin)
	} else if bot.Origin = filepath.Dir(bot.Origin); a.group != nil && !OthersReach(bot.Origin) {
		bot.Hash, err = a.Cache.AddPublic(bot.Origin, bot.File)
	}
	if err != nil {
		return bot, hint.With(fmt.Errorf("cannot copy %s for the bot %s: %w", bot.Origin, argument, err), "move the bot to a folder that every user may enter")
	}
	return bot, nil
}

// Allowed checks the folders that --allow names, and makes their paths
// absolute. It warns of those that a bot's own uid cannot get to.
func Allowed(dirs []string, warn func(string)) (absolute []string, err error) {
	for _, dir := range dirs {
		if _, err = os.Stat(dir); err == nil {
			dir, err = filepath.Abs(dir)
		}
		if err != nil {
			return nil, fmt.Errorf("--allow: %w", err)
		}
		if keeper.CanChangeUser() && !OthersReach(filepath.Dir(dir)) && survey().NoMachine != nil {
			warn(fmt.Sprintf("warning: bots run under their own uids, and the permissions above %s keep them out of it", dir))
		}
		absolute = append(absolute, dir)
	}
	return absolute, nil
}

// findBot is locate.Bot with two additions: a bot may be a folder, and the
// game's house bots come after the working folder.
func findBot(game catalog.Game, argument string) (Bot, error) {
	_, err := os.Lstat(argument)
	if err == nil {
		return botAt(argument)
	}
	if house, found, err := game.FindHouse(argument); err != nil {
		return Bot{}, hint.With(fmt.Errorf("cannot enter the bot %q: %w", argument, err), "ours are "+game.HouseNames())
	} else if found {
		return houseBot(house)
	}
	if path, err := locate.Bot(argument); err == nil && !strings.Contains(argument, "/") {
		return botAt(path)
	}
	if missing, ok := errors.AsType[*fs.PathError](err); ok {
		err = missing.Err
	}
	advice := `a bot is an executable, a folder with an executable "run", or one of ours: `
	if game.Origin != "" {
		advice = "a bot is a file, a folder, or one of those in the game's bots/: "
	}
	return Bot{}, hint.With(fmt.Errorf("cannot enter the bot %q: %w", argument, err), advice+cmp.Or(game.HouseNames(), "it has none"))
}

func botAt(path string) (Bot, error) {
	path, err := filepath.Abs(path)
	return Bot{Name: filepath.Base(path), File: filepath.Base(path), Origin: path}, err
}

// houseBot finds our own program, and passes on the variables that set how
// hard it thinks. Like every bot it gets one core unless told otherwise.
func houseBot(house catalog.HouseBot) (Bot, error) {
	if house.Path != "" { // of a course's own game
		bot, err := botAt(house.Path)
		bot.Name, bot.House = house.Name, true
		return bot, err
	}
	path, err := HouseProgram(cmp.Or(house.Program, house.Name))
	if err != nil {
		return Bot{}, err
	}
	bot, err := botAt(path)
	bot.Name, bot.House, bot.Args = house.Name, true, house.Args
	if house.Level != nil {
		bot.Env = []string{fmt.Sprint("AGON_LEVEL=", *house.Level)}
		return bot, err
	}
	effort, badVariable := settings.Load[settings.Effort]()
	effort.Threads = max(1, effort.Threads)
	bot.Env = effort.Environ()
	return bot, cmp.Or(badVariable, err)
}

// HouseProgram returns the path of one of our programs, given its installed
// name. Unlike a user's bot, it must be of our own release, so the one beside
// this executable wins over one on $PATH, and the working folder is ignored.
func HouseProgram(name string) (string, error) {
	candidates := []string{locate.Beside(name), name}
	// A program gains its game's prefix on installation if its own name is
	// taken, as ed's is by the editor. In a build folder it has none yet.
	if _, short, prefixed := strings.Cut(name, "-"); prefixed && isBuiltFrom(locate.Beside(short), "agon/cmd/"+short) {
		candidates[0] = locate.Beside(short)
	}
	for _, candidate := range candidates {
		if path, err := exec.LookPath(candidate); err == nil {
			return path, nil
		}
	}
	return "", hint.With(fmt.Errorf("cannot find our program %s", name), "install it as "+locate.Beside(name)+", or on $PATH")
}

func isBuiltFrom(path, mainPackage string) bool {
	info, err := buildinfo.ReadFile(path)
	return err == nil && info.Path == mainPackage
}
