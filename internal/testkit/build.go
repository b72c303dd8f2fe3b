// Package testkit runs the real programs as processes, for tests and
// benchmarks. Its waits end on events; Patience only turns a hang into a
// failure.
package testkit

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"go.uber.org/goleak"
)

var binDir string

// root is found before any test can change the working folder.
var root = findRoot()

// findRoot looks upwards from the package's folder, in which go test starts a
// test. The source's own path will not do, since -trimpath removes it.
func findRoot() string {
	dir, _ := os.Getwd()
	for len(dir) > 1 {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}

// Root returns the top of the source tree.
func Root() string { return root }

// Main is a TestMain. It builds the named programs into a folder that any
// user may read, puts that first on $PATH, runs the tests, and fails them if
// a goroutine is left. The tests see none of the caller's AGON_* variables
// but AGON_PEER_*, and property tests get a fixed seed.
func Main(m *testing.M, programs ...string) {
	if err := prepare(programs); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.RemoveAll(binDir)
		os.Exit(1)
	}
	goleak.VerifyTestMain(m, goleak.Cleanup(func(status int) {
		os.RemoveAll(binDir)
		os.Exit(status)
	}))
}

func prepare(programs []string) (err error) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "AGON_") && !strings.HasPrefix(name, "AGON_PEER_") {
			os.Unsetenv(name)
		}
	}
	if flag.Lookup("rapid.seed") != nil {
		flag.Set("rapid.seed", "1") // the command line, parsed later, still wins
	}
	if len(programs) == 0 {
		return nil
	}
	if binDir, err = os.MkdirTemp("", "agon-test-"); err != nil {
		return err
	}
	args := []string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", binDir + "/"}
	for _, program := range programs {
		args = append(args, "agon/cmd/"+program)
	}
	build := exec.Command("go", args...)
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, output)
	}
	os.Setenv("PATH", binDir+":"+os.Getenv("PATH"))
	return os.Chmod(binDir, 0o755)
}

// Bin returns the path of a program that Main built.
func Bin(program string) string { return filepath.Join(binDir, program) }

// Dir returns a temporary folder that any user may read, as players that run
// under another uid must.
func Dir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "agon-test-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	if err := os.Chmod(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	return dir
}

// File writes a file, and any folders above it, and returns its path. Contents
// that begin with #! are made executable.
func File(t testing.TB, dir, name, contents string) string {
	t.Helper()
	path, mode := filepath.Join(dir, name), os.FileMode(0o644)
	if strings.HasPrefix(contents, "#!") {
		mode = 0o755
	}
	// A fork in a parallel test would hold the file open for writing, and
	// running it would then fail with ETXTBSY.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(contents), mode)); err != nil {
		t.Fatal(err)
	}
	return path
}

// Peer returns the path in an AGON_PEER_* variable, or skips the test.
func Peer(t testing.TB, variable string) string {
	t.Helper()
	path := os.Getenv(variable)
	if path == "" {
		t.Skipf("%s is not set", variable)
	}
	return path
}

// Scripts runs the testscript files in testdata/script. They have one more
// command, "status N PROGRAM ARG...", which expects that exit status.
func Scripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  filepath.Join("testdata", "script"),
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", Root())
			return nil
		},
	})
}

func expectStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARG...")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}
