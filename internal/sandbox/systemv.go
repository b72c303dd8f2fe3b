package sandbox

import (
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	segmentTable = "/proc/sysvipc/shm"
	// maxObjects leaves most of the host's System V objects to others.
	maxObjects = 256
)

var systemVCalls = []uint32{
	unix.SYS_SHMGET, unix.SYS_SHMAT, unix.SYS_SHMCTL,
	unix.SYS_SEMGET, unix.SYS_SEMOP, unix.SYS_SEMTIMEDOP, unix.SYS_SEMCTL,
	unix.SYS_MSGGET, unix.SYS_MSGSND, unix.SYS_MSGRCV, unix.SYS_MSGCTL,
}

// A family is one kind of System V object, named by the call that controls it.
type family uint32

const (
	segments   family = unix.SYS_SHMCTL
	semaphores family = unix.SYS_SEMCTL
	queues     family = unix.SYS_MSGCTL
)

func familyOf(number uint32) family {
	switch number {
	case unix.SYS_SHMGET, unix.SYS_SHMAT, unix.SYS_SHMCTL:
		return segments
	case unix.SYS_MSGGET, unix.SYS_MSGSND, unix.SYS_MSGRCV, unix.SYS_MSGCTL:
		return queues
	}
	return semaphores
}

// A handle is an object's key, or its id.
type handle struct {
	family family
	number int
}

// objects stands in for an IPC namespace. It makes every object without a
// key, so that none can collide, and keeps the program's keys itself.
type objects struct {
	mu    sync.Mutex
	byKey map[handle]int
	// live holds every id that was given out. It is false once the object is
	// removed, after which a segment can still be attached.
	live  map[handle]bool
	count int // of the live ones
}

func (o *objects) handle(c *call, user *User) reply {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.live == nil {
		o.byKey, o.live = map[handle]int{}, map[handle]bool{}
	}
	h := handle{familyOf(c.number), c.int(0)}
	switch c.number {
	case unix.SYS_SHMGET, unix.SYS_SEMGET:
		return o.get(c, h, c.int(2), user)
	case unix.SYS_MSGGET:
		return o.get(c, h, c.int(1), user)
	}
	live, own := o.live[h]
	if !own {
		return outcome(unix.EINVAL)
	}
	command := c.int(1)
	if h.family == semaphores {
		command = c.int(2)
	}
	if c.number != uint32(h.family) || command != unix.IPC_RMID || !live {
		return proceed
	}
	o.live[h] = false
	o.count--
	for key, id := range o.byKey {
		if key.family == h.family && id == h.number {
			delete(o.byKey, key)
		}
	}
	return outcome(h.control(unix.IPC_RMID, nil))
}

func (o *objects) get(c *call, key handle, flags int, user *User) reply {
	const exclusive = unix.IPC_CREAT | unix.IPC_EXCL
	switch id, exists := o.byKey[key]; {
	case exists && flags&exclusive == exclusive:
		return outcome(unix.EEXIST)
	case exists:
		return reply{value: int64(id)}
	case key.number != unix.IPC_PRIVATE && flags&unix.IPC_CREAT == 0:
		return outcome(unix.ENOENT)
	case o.count >= maxObjects:
		return outcome(unix.ENOSPC)
	}
	const ownerOnly = unix.IPC_CREAT | 0o600
	second := uintptr(c.args[1]) // the size, but for a queue
	if key.family == queues {
		second = ownerOnly
	}
	id, _, errno := unix.Syscall(uintptr(c.number), unix.IPC_PRIVATE, second, ownerOnly)
	if errno != 0 {
		return outcome(errno)
	}
	object := handle{key.family, int(id)}
	o.live[object] = true
	o.count++
	if key.number != unix.IPC_PRIVATE {
		o.byKey[key] = object.number
	}
	if user != nil {
		// Every family's description begins with the same permissions.
		var description struct {
			unix.SysvIpcPerm
			_ [16]uint64
		}
		object.control(unix.IPC_STAT, unsafe.Pointer(&description))
		description.Uid, description.Gid = user.UID, user.GID
		object.control(unix.IPC_SET, unsafe.Pointer(&description))
	}
	return reply{value: int64(id)}
}

func (h handle) control(command uintptr, description unsafe.Pointer) error {
	var errno unix.Errno
	if h.family == semaphores {
		_, _, errno = unix.Syscall6(uintptr(h.family), uintptr(h.number), 0, command, uintptr(description), 0, 0)
	} else {
		_, _, errno = unix.Syscall(uintptr(h.family), uintptr(h.number), command, uintptr(description))
	}
	return errno
}

func (o *objects) ownsSegment(id int) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	_, own := o.live[handle{segments, id}]
	return own
}

func (o *objects) removeAll() {
	for object, live := range o.live {
		if live {
			object.control(unix.IPC_RMID, nil)
		}
	}
}
