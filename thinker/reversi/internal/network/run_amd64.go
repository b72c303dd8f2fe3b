package network

import (
	"golang.org/x/sys/cpu"

	"agon/thinker/reversi/internal/shape"
)

var useAVX2 = cpu.X86.HasAVX2

// Fast reports whether this processor runs the network fast enough to search with it.
func Fast() bool { return useAVX2 }

// run is runPortable, with AVX2 where the processor has it.
//
//go:noescape
func run(entries *[Entries]Entry, c *shape.Contents, first, second, third *[Wide]int16, h *Head) int32
