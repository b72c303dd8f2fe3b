package shape

import (
	"golang.org/x/sys/cpu"

	"agon/thinker/reversi/board8"
)

//lint:ignore U1000 The assembly reads it.
var useAVX2 = cpu.X86.HasAVX2

// read is readPortable, with AVX2 where the processor has it.
//
//go:noescape
func read(rows *[8][256]Contents, own, rival board8.Set, c *Contents)
