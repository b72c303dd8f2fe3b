package arena

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"agon/ipc/keeper"
)

// A bot's first small files are copied rather than linked, so that it can
// overwrite a log that was handed in with it.
const (
	maxCopies   = 64
	maxCopySize = 256 << 10
)

// furnishScratch writes the configuration file, and puts the bot's own files
// beside it, so that a "run" script can name them as it would at home.
func furnishScratch(plan keeper.Plan, home, configName, config string) error {
	if configName != "" {
		if err := give(plan, configName, []byte(config)); err != nil {
			return err
		}
	}
	if plan.Dir == plan.Scratch {
		if err := mirror(plan, home, configName); err != nil {
			return err
		}
	}
	return hand(plan.Scratch, plan.User)
}

func mirror(plan keeper.Plan, home, except string) error {
	entries, err := os.ReadDir(home)
	for copies := 0; len(entries) > 0 && err == nil; entries = entries[1:] {
		name := entries[0].Name()
		switch {
		case name == except:
		case copies < maxCopies && isSmallData(entries[0]):
			var data []byte
			if data, err = os.ReadFile(filepath.Join(home, name)); err == nil {
				err = give(plan, name, data)
			}
			copies++
		default:
			err = os.Symlink(filepath.Join(home, name), filepath.Join(plan.Scratch, name))
		}
	}
	return err
}

func isSmallData(entry fs.DirEntry) bool {
	info, err := entry.Info()
	return err == nil && info.Mode().IsRegular() && info.Mode()&0o111 == 0 && info.Size() <= maxCopySize
}

// give writes a file of the bot's own into its scratch folder.
func give(plan keeper.Plan, name string, data []byte) error {
	path := filepath.Join(plan.Scratch, name)
	return errors.Join(os.WriteFile(path, data, 0o644), hand(path, plan.User))
}

func hand(path string, to *keeper.User) error {
	if to == nil {
		return nil
	}
	return os.Chown(path, int(to.UID), int(to.GID))
}
