package board

// advance is advancePortable with no branch that depends on the dice, and under half
// the instructions. There must be at least one board.
//
//go:noescape
func advance(boards []*Board, byColour *[2]Strengths, random *Random)
