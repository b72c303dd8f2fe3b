package sandbox

import (
	"maps"
	"os"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

// The versions of Landlock that brought what is used here.
const (
	landlockRefer    = 2 // moving a file to another folder, which version 1 always refuses
	landlockTruncate = 3
	landlockPorts    = 4
	landlockScopes   = 6 // signals and abstract sockets
)

const (
	readAccess = unix.LANDLOCK_ACCESS_FS_EXECUTE | unix.LANDLOCK_ACCESS_FS_READ_FILE | unix.LANDLOCK_ACCESS_FS_READ_DIR
	// fileAccess is all that a rule may give to something that is no folder.
	fileAccess = unix.LANDLOCK_ACCESS_FS_EXECUTE | unix.LANDLOCK_ACCESS_FS_READ_FILE | unix.LANDLOCK_ACCESS_FS_WRITE_FILE | unix.LANDLOCK_ACCESS_FS_TRUNCATE
	allAccess  = unix.LANDLOCK_ACCESS_FS_TRUNCATE<<1 - 1
	portRule   = 2 // LANDLOCK_RULE_NET_PORT
)

// LandlockVersion is the kernel's, or 0 if it has no Landlock.
var LandlockVersion = sync.OnceValue(func() int {
	version, _, errno := unix.Syscall(unix.SYS_LANDLOCK_CREATE_RULESET, 0, 0, unix.LANDLOCK_CREATE_RULESET_VERSION)
	if errno != 0 {
		return 0
	}
	return int(version)
})

func (s *Spec) landlockVersion() int {
	if s.Off.LandlockFrom > 0 {
		return min(LandlockVersion(), s.Off.LandlockFrom-1)
	}
	return LandlockVersion()
}

// landlock writes the steps that apply all that the kernel's version has. The
// child makes the rules itself, since a machine's files exist only there.
func (s *script) landlock(spec *Spec) {
	const what = "apply Landlock"
	version := spec.landlockVersion()
	// A machine does not need the layer enough to lose renames for it.
	if version == 0 || spec.Machine && version < landlockRefer {
		return
	}
	handled := &struct{ files, ports, scopes uint64 }{files: allAccess}
	if version < landlockRefer {
		handled.files &^= unix.LANDLOCK_ACCESS_FS_REFER
	}
	if version < landlockTruncate {
		handled.files &^= unix.LANDLOCK_ACCESS_FS_TRUNCATE
	}
	if version >= landlockPorts && !spec.Machine {
		handled.ports = unix.LANDLOCK_ACCESS_NET_BIND_TCP | unix.LANDLOCK_ACCESS_NET_CONNECT_TCP
	}
	if version >= landlockScopes {
		handled.scopes = unix.LANDLOCK_SCOPE_SIGNAL | unix.LANDLOCK_SCOPE_ABSTRACT_UNIX_SOCKET
	}
	ruleset := s.addInto(s.newFD(), what, unix.SYS_LANDLOCK_CREATE_RULESET, address(s, handled), 3*8)
	// A path that is missing gets no rule, which only closes more.
	allow := func(access uint64, paths ...string) {
		for _, path := range paths {
			rule := &unix.LandlockPathBeneathAttr{Allowed_access: access & handled.files, Parent_fd: int32(tempFD)}
			if info, err := os.Stat(path); err == nil && !info.IsDir() && !spec.Machine {
				rule.Allowed_access &= fileAccess
			}
			s.open(tempFD, "", path, unix.O_PATH, 0)
			s.add("", unix.SYS_LANDLOCK_ADD_RULE, ruleset, unix.LANDLOCK_RULE_PATH_BENEATH, address(s, rule))
		}
	}
	allow(fileAccess, devices...)
	if spec.Machine {
		allow(readAccess, "/")
		allow(fileAccess, "/proc", terminals)
		allow(allAccess, append([]string{machineHome}, openFolders...)...)
	} else {
		allow(readAccess, slices.Concat(SystemFolders(), spec.Read, slices.Collect(maps.Keys(spec.Aliases)))...)
		allow(allAccess, spec.writable()...)
	}
	if handled.ports != 0 && spec.Port != 0 {
		// Java binds to port 0, which lets the kernel choose, before it connects.
		for _, rule := range [][2]uint64{{unix.LANDLOCK_ACCESS_NET_CONNECT_TCP, uint64(spec.Port)}, {unix.LANDLOCK_ACCESS_NET_BIND_TCP, 0}} {
			s.add(what, unix.SYS_LANDLOCK_ADD_RULE, ruleset, portRule, address(s, &rule))
		}
	}
	s.add(what, unix.SYS_LANDLOCK_RESTRICT_SELF, ruleset)
}
