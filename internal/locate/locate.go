// Package locate finds the program that a name on a command line stands for.
package locate

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// OnPath resolves a name as a shell does: a name with a slash is a path, and
// any other is looked up on $PATH.
func OnPath(name string) (string, error) {
	if strings.Contains(name, "/") {
		return name, nil
	}
	path, err := exec.LookPath(name)
	if err == nil || errors.Is(err, exec.ErrDot) {
		return path, nil
	}
	if _, err := os.Stat(name); err == nil {
		return "", fmt.Errorf("not found on $PATH; for the file in this folder, write ./%s", name)
	}
	return "", errors.New("not found on $PATH")
}

// Bot looks for a name without a slash in the working folder, then on $PATH,
// and then beside this program.
func Bot(name string) (string, error) {
	if !strings.Contains(name, "/") && isFile(name) {
		return "./" + name, nil
	}
	path, err := OnPath(name)
	if err != nil && isFile(Beside(name)) {
		return Beside(name), nil
	}
	return path, err
}

// Beside returns the path that a file would have in this program's folder.
func Beside(name string) string {
	self, _ := os.Executable()
	return filepath.Join(filepath.Dir(self), name)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
