package match_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/testkit"
)

// The test binary is also the player: "BINARY player PORT" connects, and then
// obeys one order per line and answers with the error, or "ok".
func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == "player" {
		obey(os.Args[2])
		return
	}
	if len(os.Args) == 3 && os.Args[1] == "hold" {
		hold(os.Args[2])
		time.Sleep(testkit.Patience)
		return
	}
	testkit.Main(m)
}

func obey(port string) {
	conn, err := net.Dial("tcp", "127.0.0.1:"+port)
	if err != nil {
		panic(err)
	}
	for orders := bufio.NewScanner(conn); orders.Scan(); {
		verb, object, _ := strings.Cut(orders.Text(), " ")
		answer, err := do(conn, verb, object)
		if err != nil {
			answer = err.Error()
		}
		fmt.Fprintln(conn, answer)
	}
}

func do(server io.Reader, verb, object string) (string, error) {
	number, _ := strconv.Atoi(object)
	var err error
	switch verb {
	case "id":
		groups, _ := os.Getgroups()
		return fmt.Sprint(os.Getuid(), os.Getgid(), groups), nil
	case "env":
		return strings.Join(os.Environ(), " "), nil
	case "read":
		_, err = os.ReadFile(object)
	case "write":
		err = os.WriteFile(object, nil, 0o666)
	case "tcp", "udp", "unix":
		_, err = net.Dial(verb, object)
	case "listen":
		_, err = net.Listen("tcp", "127.0.0.1:0")
	case "signal":
		err = unix.Kill(number, 0)
	case "limit":
		err = unix.Prlimit(number, unix.RLIMIT_CORE, nil, &unix.Rlimit{})
	case "allocate":
		_, err = unix.Mmap(-1, 0, number<<20, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	case "spawn": // a child that holds so many MiB, in a session of its own
		child := exec.Command("/proc/self/exe", "hold", object)
		child.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
		if err = child.Start(); err == nil {
			return strconv.Itoa(child.Process.Pid), nil
		}
	case "swell":
		io.Copy(io.Discard, server)
		hold(object)
		time.Sleep(testkit.Patience)
	case "log":
		io.WriteString(os.Stderr, "first\n"+strings.Repeat("x", number)+"\nlast\n")
	case "exit":
		os.Exit(number)
	}
	return "ok", err
}

// hold takes memory in a shared mapping, which RLIMIT_DATA does not count.
func hold(mib string) {
	size, _ := strconv.Atoi(mib)
	memory, _ := unix.Mmap(-1, 0, size<<20, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_SHARED)
	for i := 0; i < len(memory); i += 4096 {
		memory[i] = 1
	}
}

// skipUnderRaceDetector is for tests that limit the memory of this very program.
func skipUnderRaceDetector(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector's own memory is over the limit")
	}
}
