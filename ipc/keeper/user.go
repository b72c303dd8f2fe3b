package keeper

import (
	"errors"
	"fmt"
	"math"
	"os/user"
	"strconv"

	"golang.org/x/sys/unix"
)

// A User is the identity that a player runs under, with no other groups.
type User struct {
	UID, GID uint32
}

// LookupUser pairs uid with its account's gid, or with the same number where
// it has no account. It refuses root's uid, and never hands out root's gid.
func LookupUser(uid uint32) (*User, error) {
	if uid == 0 {
		return nil, errors.New("uid 0 is refused: give the uid of an unprivileged user")
	}
	if uid == math.MaxUint32 { // to the kernel, "leave the uid as it is"
		return nil, fmt.Errorf("%d is not a uid", uid)
	}
	u := &User{uid, uid}
	if account, err := user.LookupId(strconv.FormatUint(uint64(uid), 10)); err == nil {
		if gid, err := strconv.ParseUint(account.Gid, 10, 32); err == nil && gid != 0 {
			u.GID = uint32(gid)
		}
	}
	return u, nil
}

// CanChangeUser reports whether this process may run players as other users.
func CanChangeUser() bool {
	const needed = 1<<unix.CAP_SETUID | 1<<unix.CAP_SETGID
	var data [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &data[0])
	return err == nil && data[0].Effective&needed == needed
}

// Spare uids come from a range that neither Debian nor systemd hands out.
const (
	firstSpareUID = 60706
	lastSpareUID  = 61183
)

// LeaseUser returns a uid that has no account and that no other hub on this
// machine is using, so that the kernel counts its threads alone. The lease is
// an abstract socket's name: it ends with release, or with this process.
func LeaseUser() (u *User, release func(), err error) {
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot lease a uid: %w", err)
	}
	for uid := uint32(firstSpareUID); uid <= lastSpareUID; uid++ {
		if _, err := user.LookupId(fmt.Sprint(uid)); err == nil {
			continue
		}
		if unix.Bind(fd, &unix.SockaddrUnix{Name: fmt.Sprintf("@agon-uid-%d", uid)}) == nil {
			return &User{uid, uid}, func() { unix.Close(fd) }, nil
		}
	}
	unix.Close(fd)
	return nil, nil, fmt.Errorf("every uid from %d to %d is in use", firstSpareUID, lastSpareUID)
}
