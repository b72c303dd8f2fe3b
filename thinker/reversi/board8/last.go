package board8

// Gains holds, for each of a few moves, its square and the discs that it turns.
type Gains [8]Set

// Gains fills out with the legal moves on two sets of empty squares, those of
// first before those of later, and returns their number. The sets must not
// overlap, and together must have from one to eight members.
func (b Board) Gains(first, later Set, out *Gains) int {
	return gains(b.Own, b.Rival, first, later, out)
}

// LastFlips returns how many discs the owner of own turns on the only empty square.
func LastFlips(own Set, last Square) int {
	// Multiplying gathers a line into the top byte, by column or else by row.
	const byColumn, byRow = columnA, 0x0102040810204080
	col, row, diagonal := last%8, last/8%8, &diagonals[last%Squares]
	return int(lineFlips[col][uint8(own>>(8*row))] + lineFlips[row][own>>col&columnA*byRow>>56] +
		lineFlips[col][own&diagonal[0]*byColumn>>56] + lineFlips[col][own&diagonal[1]*byColumn>>56])
}

// diagonals holds the two diagonals through each square.
var diagonals = func() (diagonals [Squares][2]Set) {
	for s, r := range rays {
		diagonals[s] = [2]Set{r[2] | r[6], r[3] | r[7]}
	}
	return diagonals
}()

// lineFlips holds the flips in a full line, by the move's place and the own discs.
var lineFlips = func() (counts [8][256]uint8) {
	for place := range Square(len(counts)) {
		for own := range Set(len(counts[place])) {
			counts[place][own] = uint8(flipsPortable(own, row1&^own, place).Count())
		}
	}
	return counts
}()
