package board

// advance is advancePortable with no branch that depends on the dice. There
// must be at least one board.
//
//go:noescape
func advance(boards []*Board, byColour *[2]Strengths, random *Random)
