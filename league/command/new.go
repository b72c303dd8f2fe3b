package command

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/samples"
)

const sampleRoot = "games"

func newCommand(*globals) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "new DIR",
		Short: "Start a game of your own from a working sample",
		Long: "Writes a small working game into DIR, which must be new or empty: its rules, a house bot and\n" +
			"a starter bot for students. Change it into your own. See man 5 agon-game.",
		Example: "  agon new nim\n  agon new c4 --sample connect4",
		Args:    arguments(cobra.ExactArgs(1)),
	}
	sample := cmd.Flags().String("sample", "nim", "the sample's `NAME`: "+strings.Join(sampleNames(), ", "))
	cmd.RegisterFlagCompletionFunc("sample", completeWith(sampleNames()...))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !slices.Contains(sampleNames(), *sample) {
			return hint.With(fmt.Errorf("there is no sample %s", text.Excerpt(*sample)), "the samples are "+strings.Join(sampleNames(), ", "))
		}
		written, err := writeSample(*sample, args[0])
		if err != nil {
			return err
		}
		dir := shellPath(args[0])
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n\nNow try:\n  agon play %s random random\n  agon check %[2]s\n",
			text.Block(strings.Join(written, "\n")), text.Line(dir))
		return err
	}
	return cmd
}

func sampleNames() (names []string) {
	entries, _ := samples.Games.ReadDir(sampleRoot) // they are embedded
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// writeSample copies a sample into dir, and lists its files.
func writeSample(name, dir string) (written []string, err error) {
	switch entries, err := os.ReadDir(dir); {
	case len(entries) > 0:
		return nil, hint.With(fmt.Errorf("%s is not empty", dir), "name a new folder")
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	root := path.Join(sampleRoot, name)
	err = fs.WalkDir(samples.Games, root, func(source string, entry fs.DirEntry, err error) error {
		target := filepath.Join(dir, strings.TrimPrefix(source, root))
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.MkdirAll(target, 0o777)
		}
		data, _ := samples.Games.ReadFile(source)
		mode := fs.FileMode(0o666)
		if bytes.HasPrefix(data, []byte("#!")) { // embedded files keep no modes
			mode = 0o777
		}
		written = append(written, target)
		return os.WriteFile(target, data, mode)
	})
	return written, err
}

// shellPath writes a path so that it can be pasted, and is not taken for a built-in game.
func shellPath(dir string) string {
	if dir = filepath.Clean(dir); filepath.IsLocal(dir) && dir != "." {
		dir = "./" + dir
	}
	if strings.ContainsAny(dir, " \t'\"\\$&;|<>()*?[]{}!#`~") {
		return "'" + strings.ReplaceAll(dir, "'", `'\''`) + "'"
	}
	return dir
}
