package board8

import "golang.org/x/sys/cpu"

//lint:file-ignore U1000 The assembly reads these variables.

// Each kernel reads these and jumps to the best version of itself, which costs
// less than a call through a variable.
var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasBMI1
	useAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512CD &&
		cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI2
)

// The kernels give one vector lane to each direction of rays. These are the
// lanes' steps, as rotations to the left, and the squares where a disc can turn.
var (
	laneSteps = [8]uint64{1, 8, 9, 7, 64 - 1, 64 - 8, 64 - 9, 64 - 7}
	laneInner = [8]Set{innerColumns, innerRows, inner, inner, innerColumns, innerRows, inner, inner}
)

var everySquare = func() (squares [Squares]Square) {
	for s := range squares {
		squares[s] = Square(s)
	}
	return squares
}()

func moves(own, rival Set) Set

func flips(own, rival Set, move Square) Set

//go:noescape
func expand(own, rival, legal Set, c *Children)

//go:noescape
func gains(own, rival, first, later Set, out *Gains) int
