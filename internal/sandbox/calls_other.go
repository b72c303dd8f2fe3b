//go:build !amd64

package sandbox

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// auditArch is 0 for an architecture that the filter does not know.
var auditArch = map[string]uint32{"arm64": unix.AUDIT_ARCH_AARCH64, "riscv64": unix.AUDIT_ARCH_RISCV64}[runtime.GOARCH]

var oldOpenCalls, oldFileCalls, oldAttributeCalls []uint32
