package keeper

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"os/user"
	"strconv"
	"strings"
	"sync"
	"time"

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
		name := &unix.SockaddrUnix{Name: fmt.Sprintf("@agon-uid-%d", uid)}
		if !hasAccount(uid) && unix.Bind(fd, name) == nil {
			return &User{uid, uid}, func() { unix.Close(fd) }, nil
		}
	}
	unix.Close(fd)
	return nil, nil, fmt.Errorf("every uid from %d to %d is in use", firstSpareUID, lastSpareUID)
}

// lookupTime bounds one question to the directory services.
const lookupTime = 30 * time.Second

var accounts struct {
	sync.Mutex
	known map[uint32]bool
}

// hasAccount reports whether a user or a group may have that number. Go reads
// only /etc/passwd, so getent is asked for LDAP and the like, in blocks that
// serve the leases that follow. A block that it cannot answer for is avoided.
func hasAccount(id uint32) bool {
	const block, someMissing = 32, 2 // getent's status
	accounts.Lock()
	defer accounts.Unlock()
	if taken, known := accounts.known[id]; known {
		return taken
	}
	if accounts.known == nil {
		accounts.known = map[uint32]bool{}
	}
	var keys []string
	for next := id; next < id+block; next++ {
		keys = append(keys, fmt.Sprint(next))
	}
	ctx, cancel := context.WithTimeout(context.Background(), lookupTime)
	defer cancel()
	found, unanswered := map[string]bool{}, false
	for _, database := range []string{"passwd", "group"} {
		entries, err := exec.CommandContext(ctx, "getent", append([]string{database}, keys...)...).Output()
		if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() != someMissing {
			unanswered = true
		}
		for entry := range strings.Lines(string(entries)) {
			if fields := strings.Split(entry, ":"); len(fields) > 2 {
				found[fields[2]] = true
			}
		}
	}
	for i, key := range keys {
		_, err := user.LookupId(key)
		accounts.known[id+uint32(i)] = err == nil || found[key] || unanswered
	}
	return accounts.known[id]
}
