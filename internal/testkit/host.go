package testkit

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// A Host is a kind of machine on which a command can be run. All but Here have
// their own processes, loopback and core leases, so that a bot may try
// "kill -1" there, and no other test competes for the leases.
type Host string

const (
	// Here is this machine, under the test's own uid.
	Here Host = ""
	// OrdinaryUser has a user without privileges, who may make namespaces.
	OrdinaryUser Host = "ordinary-user"
	// NoNamespaces denies them to that user, as many containers and distributions do.
	NoNamespaces Host = "no-namespaces"
)

const (
	// hostFlag, with a Host and a command, makes the test binary process 1 of that host.
	hostFlag = "--test-host"
	hostUID  = 1000
	nobody   = 65534
)

// Command prepares a program to run on the host. Its folders must be open to
// every user. Where the host cannot be made, the test is skipped.
func (h Host) Command(t testing.TB, env []string, program string, args ...string) *exec.Cmd {
	t.Helper()
	if h == Here {
		return Command(env, program, args...)
	}
	if output, err := h.command(nil, "true").CombinedOutput(); err != nil {
		t.Skipf("cannot make the host %s: %v: %s", h, err, output)
	}
	return h.command(env, append([]string{program}, args...)...)
}

func (h Host) command(env []string, command ...string) *exec.Cmd {
	cmd := Command(env, "/proc/self/exe", append([]string{hostFlag, string(h)}, command...)...)
	uid, gid, isRoot := os.Geteuid(), os.Getegid(), os.Geteuid() == 0
	if isRoot {
		uid, gid = nobody, nobody
	}
	cmd.Dir = "/"
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  unix.CLONE_NEWUSER | unix.CLONE_NEWPID | unix.CLONE_NEWNS | unix.CLONE_NEWNET | unix.CLONE_NEWIPC,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: hostUID, HostID: uid, Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: hostUID, HostID: gid, Size: 1}},
		Credential:  &syscall.Credential{Uid: hostUID, Gid: hostUID, NoSetGroups: !isRoot},
		AmbientCaps: []uintptr{unix.CAP_SYS_ADMIN, unix.CAP_SYS_RESOURCE, unix.CAP_NET_ADMIN},

		GidMappingsEnableSetgroups: isRoot,
	}
	return cmd
}

// Capabilities belong to a thread, and init is locked to the first.
func init() {
	if len(os.Args) < 4 || os.Args[1] != hostFlag {
		return
	}
	err := Host(os.Args[2]).setUp()
	if err == nil {
		cmd := exec.Command(os.Args[3], os.Args[4:]...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
		if err = cmd.Run(); cmd.ProcessState != nil {
			os.Exit(cmd.ProcessState.ExitCode())
		}
	}
	fmt.Fprintln(os.Stderr, err)
	os.Exit(1)
}

func (h Host) setUp() error {
	err := errors.Join(unix.Mount("proc", "/proc", "proc", 0, ""), raiseLoopback())
	if h == NoNamespaces && err == nil {
		err = os.WriteFile("/proc/sys/user/max_user_namespaces", []byte("0"), 0)
	}
	return errors.Join(err, unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0))
}

func raiseLoopback() error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer unix.Close(socket)
	request, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_UP)
	return unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request)
}
