package sandbox

import "golang.org/x/sys/unix"

var auditArch uint32 = unix.AUDIT_ARCH_X86_64

// Calls that newer architectures have only in their *at forms.
var (
	oldOpenCalls      = []uint32{unix.SYS_OPEN}
	oldFileCalls      = []uint32{unix.SYS_CHMOD}
	oldAttributeCalls = []uint32{unix.SYS_CHOWN, unix.SYS_LCHOWN, unix.SYS_UTIME, unix.SYS_UTIMES, unix.SYS_FUTIMESAT}
)
