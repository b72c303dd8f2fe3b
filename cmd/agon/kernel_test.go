package main

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"agon/internal/testkit"
)

// python writes a bot that runs the code on its first turn, and then plays on.
func (l *lab) python(name, code string) string {
	testkit.Need(l.t, "/usr/bin/python3")
	return testkit.File(l.t, l.dir, name, `#!/usr/bin/python3
import ctypes, os, resource, sys, time
libc = ctypes.CDLL(None, use_errno=True)
def first_turn():
    `+strings.ReplaceAll(code, "\n", "\n    ")+`
for line in iter(input, "eog"):
    if line == "dowhat":
        first_turn()
        first_turn = int
        print("wild", flush=True)
`)
}

// Each call has arguments that touch nothing, and for which the kernel itself
// would give another answer than the filter does.
func TestFilterAnswersInTheKernelsPlace(t *testing.T) {
	type call struct {
		name string
		args []int
		want unix.Errno
	}
	const none, noSuchKind = -1, 99
	everywhere := []call{
		{"io_uring_setup", []int{unix.SYS_IO_URING_SETUP}, unix.ENOSYS},
		{"clone3", []int{unix.SYS_CLONE3}, unix.ENOSYS},
		{"keyctl", []int{unix.SYS_KEYCTL, noSuchKind}, unix.ENOSYS},
		{"add_key", []int{unix.SYS_ADD_KEY}, unix.ENOSYS},
		{"request_key", []int{unix.SYS_REQUEST_KEY}, unix.ENOSYS},
		{"clone-user", []int{unix.SYS_CLONE, unix.CLONE_NEWUSER | unix.CLONE_FS}, unix.EACCES},
		{"vsock", []int{unix.SYS_SOCKET, unix.AF_VSOCK, unix.SOCK_STREAM}, unix.EACCES},
	}
	onHost := []call{
		{"unix-socket", []int{unix.SYS_SOCKET, unix.AF_UNIX, unix.SOCK_STREAM}, unix.EACCES},
		{"udp", []int{unix.SYS_SOCKET, unix.AF_INET, unix.SOCK_DGRAM}, unix.EACCES},
		{"mptcp", []int{unix.SYS_SOCKET, unix.AF_INET, unix.SOCK_STREAM, unix.IPPROTO_MPTCP}, unix.EACCES},
		{"datagram-pair", []int{unix.SYS_SOCKETPAIR, unix.AF_UNIX, unix.SOCK_DGRAM}, unix.EACCES},
		{"listen", []int{unix.SYS_LISTEN, none}, unix.EACCES},
		{"mq_open", []int{unix.SYS_MQ_OPEN}, unix.EACCES},
		{"mq_unlink", []int{unix.SYS_MQ_UNLINK}, unix.EACCES},
		{"sendto-fast-open", []int{unix.SYS_SENDTO, none, 0, 0, unix.MSG_FASTOPEN}, unix.EACCES},
		{"sendmsg-fast-open", []int{unix.SYS_SENDMSG, none, 0, unix.MSG_FASTOPEN}, unix.EACCES},
		{"sendmmsg-fast-open", []int{unix.SYS_SENDMMSG, none, 0, 0, unix.MSG_FASTOPEN}, unix.EACCES},
		{"open-to-empty", []int{unix.SYS_OPENAT, none, 0, unix.O_TRUNC}, unix.EACCES},
		{"openat2", []int{unix.SYS_OPENAT2, none}, unix.ENOSYS},
		{"prlimit", []int{unix.SYS_PRLIMIT64, none}, unix.EACCES},
		{"fsetxattr", []int{unix.SYS_FSETXATTR, none}, unix.ENOTSUP},
		{"fchown", []int{unix.SYS_FCHOWN, none}, 0},
		{"setpriority", []int{unix.SYS_SETPRIORITY, noSuchKind}, 0},
		{"sched_setscheduler", []int{unix.SYS_SCHED_SETSCHEDULER, none}, 0},
		{"sched_setparam", []int{unix.SYS_SCHED_SETPARAM, none}, 0},
		{"sched_setattr", []int{unix.SYS_SCHED_SETATTR, none}, 0},
		{"ioprio_set", []int{unix.SYS_IOPRIO_SET, noSuchKind}, 0},
	}
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		l.needMachines()
		calls := everywhere
		if l.host == testkit.NoNamespaces {
			calls = append(onHost, everywhere...)
		}
		var code strings.Builder
		for _, c := range calls {
			args := make([]int, 7)
			copy(args, c.args)
			fmt.Fprintf(&code, "failed = libc.syscall(*map(ctypes.c_long, %s)) < 0\n", strings.ReplaceAll(fmt.Sprint(args), " ", ","))
			fmt.Fprintf(&code, "print('call %s', failed * ctypes.get_errno(), file=sys.stderr)\n", c.name)
		}
		l.gauntlet([]string{l.python("caller", code.String())})
		got := l.printed(1, `call \S+ \d+`)
		if len(got) != len(calls) {
			t.Fatalf("the bot printed %q", got)
		}
		for i, c := range calls {
			if want := fmt.Sprintf("call %s %d", c.name, c.want); got[i] != want {
				t.Errorf("%s, want %s", got[i], want)
			}
		}
	})
}

// Sampling names the limits, and these bound what a bot can take between two samples.
func TestKernelBacksTheLimitsUp(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		l.needMachines()
		code := `assert resource.getrlimit(resource.RLIMIT_NPROC)[1] == 32 + 64
disk = os.statvfs("/tmp")
assert disk.f_blocks * disk.f_frsize < 10 << 20 and disk.f_files < 200_000`
		if l.host == testkit.NoNamespaces {
			code = "assert resource.getrlimit(resource.RLIMIT_FSIZE)[1] == 9 << 20"
		}
		l.gauntlet([]string{l.python("asks", code)}, "--disk", "8", "--threads", "32")
		l.expectClean(2, 2)
	})
}

func TestWhatHasNoNameCountsToo(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		const hold = "\ntime.sleep(600)"
		l.gauntlet([]string{
			l.python("memory-files", `for _ in range(16): os.write(os.memfd_create("m"), bytes(6 << 20))`+hold),
			l.python("segments", `libc.shmat.restype = ctypes.c_void_p
for _ in range(16):
    at = ctypes.c_void_p(libc.shmat(libc.shmget(0, 6 << 20, 0o600), None, 0))
    ctypes.memset(at, 1, 6 << 20)
    libc.shmdt(at)`+hold),
			l.python("deleted-files", `for _ in range(12):
    file = os.open("gone", os.O_WRONLY | os.O_CREAT)
    os.remove("gone")
    try: os.write(file, bytes(1 << 20))
    except OSError: pass`+hold),
		}, "--disk", "8", "--memory", "64")
		l.expectFaults(map[string]string{
			"memory-files":  "^limit: .*memory limit of 64 MiB$",
			"segments":      "^limit: .*memory limit of 64 MiB$",
			"deleted-files": "^limit: .*disk limit of 8 MiB$",
		})
	})
}

func TestEmptyFilesHaveALimit(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.needMachines()
	l.gauntlet([]string{l.python("litters", "for n in range(101_000): os.mknod(f'/tmp/{n}')\ntime.sleep(600)")})
	l.expectFaults(map[string]string{"litters": "^limit: .*limit of 100000 files$"})
}
