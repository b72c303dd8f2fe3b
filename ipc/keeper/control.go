package keeper

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"

	"golang.org/x/sys/unix"

	"agon/internal/sandbox"
)

// A keeper is the hub's executable, started with keeperFlag and a socket. The
// hub sends orders of one byte on it. For each player the keeper answers with
// a launch and then a Report, in JSON. The launch carries the listener of a
// player that has a machine. When the socket closes, the keeper ends
// its player and exits.
const (
	keeperFlag = "--keeper"
	controlFD  = 3

	orderStart = 'S' // carries stdin, stdout, stderr and a memfd with the Plan
	orderKill  = 'K'
	orderFiles = 4
)

// launch is the keeper's word on how starting went. It is empty after success.
type launch struct {
	Errno   unix.Errno // from exec
	Failure string     // ours
}

func init() {
	if len(os.Args) != 2 || os.Args[1] != keeperFlag {
		return
	}
	// If a person typed the flag there is no socket, and the program refuses it.
	if peer, err := unix.GetsockoptUcred(controlFD, unix.SOL_SOCKET, unix.SO_PEERCRED); err == nil && int(peer.Pid) == os.Getppid() {
		unix.CloseOnExec(controlFD)
		keeperMain()
		os.Exit(0)
	}
}

// hubSendStart orders a keeper to start a player.
func hubSendStart(control *os.File, plan Plan, stdin, stdout, stderr *os.File) error {
	fd, err := unix.MemfdCreate("agon-plan", unix.MFD_CLOEXEC)
	if err != nil {
		return os.NewSyscallError("memfd_create", err)
	}
	planned := os.NewFile(uintptr(fd), "plan")
	defer planned.Close()
	if err := json.NewEncoder(planned).Encode(plan); err != nil {
		return err
	}
	raw, err := control.SyscallConn()
	if err != nil {
		return err
	}
	rights := unix.UnixRights(int(stdin.Fd()), int(stdout.Fd()), int(stderr.Fd()), fd)
	raw.Control(func(socket uintptr) {
		err = unix.Sendmsg(int(socket), []byte{orderStart}, rights, nil, unix.MSG_NOSIGNAL)
	})
	return os.NewSyscallError("sendmsg", err)
}

func keeperSendLaunch(outcome launch, listener *os.File) {
	message, _ := json.Marshal(outcome)
	var rights []byte
	if listener != nil {
		rights = unix.UnixRights(int(listener.Fd()))
	}
	for unix.Sendmsg(controlFD, message, rights, nil, unix.MSG_NOSIGNAL) == unix.EINTR {
	}
}

// An inbox is the hub's end of the socket, for reading. It keeps the file that last came.
type inbox struct {
	control *os.File
	file    *os.File
}

func (in *inbox) Read(b []byte) (n int, err error) {
	raw, err := in.control.SyscallConn()
	if err != nil {
		return 0, err
	}
	extra, extraLen := make([]byte, unix.CmsgSpace(4)), 0
	if closed := raw.Read(func(fd uintptr) bool {
		n, extraLen, _, _, err = unix.Recvmsg(int(fd), b, extra, unix.MSG_CMSG_CLOEXEC)
		return err != unix.EAGAIN
	}); closed != nil || err != nil {
		return 0, errors.Join(closed, err)
	}
	for _, fd := range sandbox.ParseRights(extra[:extraLen]) {
		in.file = os.NewFile(uintptr(fd), "listener")
	}
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

// An order is a player to start or, if stdio is nil, the word to kill it.
type order struct {
	plan  Plan
	stdio []int
}

// keeperReceive returns the hub's next order, or an error when there will be none.
func keeperReceive() (o order, err error) {
	kind, extra := make([]byte, 1), make([]byte, unix.CmsgSpace(4*orderFiles))
	n, extraLen := 0, 0
	for err = unix.EINTR; err == unix.EINTR; {
		n, extraLen, _, _, err = unix.Recvmsg(controlFD, kind, extra, unix.MSG_CMSG_CLOEXEC)
	}
	if err != nil || n == 0 {
		return o, io.EOF
	}
	if kind[0] == orderKill {
		return o, nil
	}
	fds := sandbox.ParseRights(extra[:extraLen])
	if len(fds) != orderFiles {
		return o, errors.New("an order came without its files")
	}
	planned := os.NewFile(uintptr(fds[3]), "plan")
	defer planned.Close()
	o.stdio = fds[:3]
	err = json.NewDecoder(io.NewSectionReader(planned, 0, math.MaxInt64)).Decode(&o.plan)
	return o, err
}
