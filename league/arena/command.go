package arena

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"agon/internal/hint"
	"agon/internal/runnable"
	"agon/ipc/keeper"
)

// findProgram finds the first word of a game's command as the program that is
// planned will see it. A bare name is on its $PATH, or else in dir, which is
// part of its folder. It returns the path to run.
func findProgram(plan keeper.Plan, dir, word string) (string, error) {
	host := seatHost(plan, dir)
	var outside []string
	switch {
	case filepath.IsAbs(word):
		outside = []string{word}
	case !strings.Contains(word, "/"):
		for _, bin := range filepath.SplitList(host.Path) {
			outside = append(outside, filepath.Join(bin, word))
		}
	}
	if at := slices.IndexFunc(outside, func(path string) bool { return isExecutable(path) && !host.Hides(path) }); at >= 0 {
		return outside[at], nil
	}
	inside := filepath.Join(dir, word)
	if _, err := os.Lstat(inside); outside != nil && (err != nil || dir == "") {
		return "", hint.With(fmt.Errorf("there is no program %q where bots and referees can see it", word),
			"their PATH is "+host.Path+"; --allow DIR opens another folder, and --env PATH=... changes it")
	}
	if cause := runnable.Diagnose(inside, host); cause != "" {
		return "", fmt.Errorf("cannot run %q: %s", word, cause)
	}
	return filepath.Join(host.Home, word), nil
}

func isExecutable(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Mode()&0o111 != 0
}
