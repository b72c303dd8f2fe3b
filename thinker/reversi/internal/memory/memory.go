// Package memory shortens a search's waits for its tables.
package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// Huge returns n zero values, on huge pages if they fill most of one and the
// kernel grants them. A T must hold no pointer.
func Huge[T any](n int) []T {
	size := n * int(unsafe.Sizeof(*new(T)))
	if size <= hugePage/2 {
		return make([]T, n)
	}
	size = (size + hugePage - 1) / hugePage * hugePage
	room := make([]byte, size+hugePage)
	room = room[-uintptr(unsafe.Pointer(&room[0]))%hugePage:][:size]
	_ = unix.Madvise(room, unix.MADV_HUGEPAGE) // only speed depends on it
	return unsafe.Slice((*T)(unsafe.Pointer(&room[0])), n)
}

// Fetch starts to bring a value into the cache, and does not wait for it.
func Fetch[T any](value *T) { prefetch(unsafe.Pointer(value)) }
