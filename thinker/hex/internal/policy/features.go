package policy

import (
	"agon/game/hex"
	"agon/thinker/hex/internal/board"
)

// Feature is one fact about a move, and an index into Weights. Features describe
// the board as Black sees it, so White's moves are mirrored first.
type Feature int32

const (
	mover        = board.Black
	ringPatterns = board.Pattern(board.Rings)

	// Stones up to reach steps away along each axis have an offset of their own.
	reach   = 4
	offsets = (2*reach+1)*(2*reach+1) + 1
	// A sector is two of the twelve cells that are two steps away.
	sectorStates = 4 * 4
	zones        = board.PatternCount / board.Rings
)

// Where each family of features begins.
const (
	// A playout's answer beside the last stone, by the direction of that stone.
	replyRing    = 0
	replyPattern = replyRing + 6*board.Rings
	// A playout's move elsewhere.
	freeRing    = replyPattern + 6*board.PatternCount
	freePattern = freeRing + board.Rings
	// A move in the tree.
	priorRing       = freePattern + board.PatternCount
	priorPattern    = priorRing + board.Rings
	priorReply      = priorPattern + board.PatternCount
	priorLast       = priorReply + 6*board.Rings
	priorLastZone   = priorLast + offsets
	priorPrevious   = priorLastZone + zones*offsets
	priorBoth       = priorPrevious + offsets
	priorSector     = priorBoth + offsets*offsets
	priorZoneSector = priorSector + board.Rings*sectorStates
	featureCount    = priorZoneSector + zones*6*sectorStates
)

var (
	// mirrored holds each pattern's Mirror.
	mirrored [board.PatternCount]board.Pattern
	// directionOf holds the direction of each offset to a neighbour, plus one.
	directionOf [offsets]int
)

func init() {
	for p := range mirrored {
		mirrored[p] = board.Pattern(p).Mirror()
	}
	for direction, step := range hex.Directions() {
		directionOf[offset(step.X, step.Y)] = direction + 1
	}
}

func offset(dx, dy int) Feature {
	if max(dx, -dx, dy, -dy) > reach {
		return offsets - 1
	}
	return Feature((dy+reach)*(2*reach+1) + dx + reach)
}

func seenBy(c board.Colour, pattern board.Pattern) board.Pattern {
	if c == mover {
		return pattern
	}
	return mirrored[pattern]
}

func directionSeenBy(c board.Colour, direction int) int {
	if c == mover {
		return direction
	}
	return 5 - direction
}

func replyFeatures(pattern board.Pattern, last int) [2]Feature {
	return [2]Feature{
		replyRing + Feature(pattern.Ring())*6 + Feature(last),
		replyPattern + Feature(pattern)*6 + Feature(last),
	}
}

func freeFeatures(pattern board.Pattern) [2]Feature {
	return [2]Feature{freeRing + Feature(pattern.Ring()), freePattern + Feature(pattern)}
}

// AppendReply appends the features of a playout's move on the empty cell that
// lies in a direction from the last stone. Playing elsewhere has strength 1.
func AppendReply(features []Feature, b *board.Board, direction int) []Feature {
	pattern := seenBy(b.Turn, b.Patterns[b.Last+b.Ring[direction]])
	reply := replyFeatures(pattern, directionSeenBy(b.Turn, (direction+3)%6))
	return append(features, reply[:]...)
}

// AppendFree appends the features of a playout's move on p that is no reply.
func AppendFree(features []Feature, b *board.Board, p board.Point) []Feature {
	free := freeFeatures(seenBy(b.Turn, b.Patterns[p]))
	return append(features, free[:]...)
}

// AppendPrior appends the features of a move on p in the tree.
func AppendPrior(features []Feature, b *board.Board, p board.Point) []Feature {
	pattern := Feature(seenBy(b.Turn, b.Patterns[p]))
	zone, ring := pattern/board.Rings, pattern%board.Rings
	last, previous := offsetTo(b, p, b.Last), offsetTo(b, p, b.Previous)
	features = append(features, priorRing+ring, priorPattern+pattern,
		priorLast+last, priorLastZone+zone*offsets+last,
		priorPrevious+previous, priorBoth+last*offsets+previous)
	if direction := directionOf[last]; direction > 0 {
		features = append(features, priorReply+ring*6+Feature(direction-1))
	}
	seen := &coloursSeenBy[b.Turn]
	for sector := range 6 {
		step := b.Ring[directionSeenBy(b.Turn, sector)]
		next := b.Ring[directionSeenBy(b.Turn, (sector+1)%6)]
		state := seen[b.Colours[p+step+next]]*4 + seen[b.Colours[p+2*step]]
		features = append(features, priorSector+ring*sectorStates+state,
			priorZoneSector+(zone*6+Feature(sector))*sectorStates+state)
		// The sectors share their weights, so the ring turns with them.
		ring = ring/3 + ring%3*(board.Rings/3)
	}
	return features
}

var coloursSeenBy = [2][4]Feature{{0, 1, 2, 3}, {1, 0, 2, 3}}

func offsetTo(b *board.Board, from, to board.Point) Feature {
	if to == board.NoPoint {
		return offsets - 1
	}
	x, y := b.XY(from)
	toX, toY := b.XY(to)
	if b.Turn == mover {
		return offset(toX-x, toY-y)
	}
	return offset(toY-y, toX-x)
}
