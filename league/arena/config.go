package arena

import (
	"io"
	"os"

	"golang.org/x/sys/unix"

	"agon/league/catalog"
)

// ownConfig returns the configuration file in a bot's folder, up to a byte
// beyond the limit, or nil if there is none. It follows no link out of the
// folder, since we may read what the bot may not.
func ownConfig(folder, name string) []byte {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil
	}
	defer root.Close()
	file, err := root.OpenFile(name, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	data, _ := io.ReadAll(io.LimitReader(file, catalog.MaxConfig+1))
	return data
}
