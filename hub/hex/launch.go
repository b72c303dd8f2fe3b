package hex

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"agon/hub/match"
	"agon/internal/settings"
	"agon/ipc"
	"agon/ipc/keeper"
)

// plan says how to run a seat's agent against the given port.
func (o *options) plan(seat int, port settings.Port) (keeper.Plan, error) {
	program := o.seats[seat].program
	path, err := findAgent(program)
	if err != nil {
		return keeper.Plan{}, &keeper.StartError{Reason: fmt.Sprintf("cannot run %s: %v", program, err)}
	}
	return keeper.Plan{
		Path:   path,
		Args:   []string{path, match.Host, port.String()},
		Env:    o.Environ(),
		User:   o.seats[seat].user,
		Limits: o.limits(seat),
	}, nil
}

// findAgent looks for a bare name in the working folder, as the course's server
// does, then on $PATH, then beside this program.
func findAgent(name string) (string, error) {
	if !strings.Contains(name, "/") && isFile(name) {
		return "./" + name, nil
	}
	path, err := ipc.Find(name)
	if err == nil {
		return path, nil
	}
	if self, selfErr := os.Executable(); selfErr == nil {
		if beside := filepath.Join(filepath.Dir(self), name); isFile(beside) {
			return beside, nil
		}
	}
	return "", err
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
