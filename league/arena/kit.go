package arena

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"agon/ipc/keeper"
	"agon/league/catalog"
	"agon/league/internal/folder/manifest"
)

// A kit is what a course's own game adds to each bot. A built-in game has the zero kit.
type kit struct {
	dir string   // laid over the bot's folder; "" for none
	run []string // starts a bot that is no program
}

func (a *Arena) kit(ctx context.Context, s catalog.Settings) (k kit, err error) {
	if s.Folder == "" {
		return k, nil
	}
	game, err := a.Cache.Unpacked(ctx, s.Folder)
	if err != nil {
		return k, err
	}
	if info, err := os.Lstat(filepath.Join(game, manifest.KitDir)); err == nil && info.IsDir() {
		k.dir = filepath.Join(game, manifest.KitDir)
	}
	m, err := manifest.Load(game)
	k.run = m.Run
	return k, err
}

// over returns the layers of a bot's folder, uppermost first.
func (k kit) over(folder string) []string {
	if k.dir == "" {
		return []string{folder}
	}
	return []string{k.dir, folder}
}

// has reports whether the kit has a file of that name.
func (k kit) has(name string) bool { return k.dir != "" && exists(filepath.Join(k.dir, name)) }

// command returns what starts a bot whose files are in folder, and why it is
// not expected to start, if it is not. An error is the game's mistake or this
// machine's, and no fault of the bot.
func (k kit) command(bot Bot, folder string, plan keeper.Plan) (command []string, unfit string, err error) {
	switch own := filepath.Join(folder, bot.File); {
	case k.has(runFile):
		command = []string{"./" + runFile}
	case k.run == nil, bot.File == runFile && exists(own), isProgram(own) && !k.loads(bot.File):
		command = []string{bot.File}
	case filepath.IsLocal(k.run[0]) && strings.Contains(k.run[0], "/") && !k.has(k.run[0]):
		// The game names a program that each bot is to bring.
		command, bot.File, bot.Path = slices.Clone(k.run), k.run[0], fmt.Sprintf("%s of %s", k.run[0], bot.Name)
	default:
		command = slices.Clone(k.run)
	}
	if command[0] == bot.File {
		command[0] = filepath.Join(plan.Sandbox.Home(), bot.File)
		return command, whyUnfit(bot, folder, seatHost(plan, folder)), nil
	}
	if command[0], err = findProgram(plan, k.dir, command[0]); err != nil {
		return nil, "", fmt.Errorf("the game's command for a bot: %w", err)
	}
	return command, bot.Unfit, nil
}

// loads reports whether a file is of the kind that the run command names. A
// student's class in a .py file is for the harness, even with a #! line.
func (k kit) loads(file string) bool {
	kind := filepath.Ext(file)
	return kind != "" && slices.ContainsFunc(k.run, func(word string) bool { return filepath.Ext(word) == kind })
}

// isProgram reports whether a file is executable, and is compiled or a script.
func isProgram(path string) bool {
	if !isExecutable(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 4))
	return string(head) == "\x7fELF" || strings.HasPrefix(string(head), "#!")
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
