//go:build !amd64

package board

func advance(boards []*Board, byColour *[2]Strengths, random *Random) {
	advancePortable(boards, byColour, random)
}
