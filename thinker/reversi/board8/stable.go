package board8

// Stable returns discs of the rival that can never turn. It may miss some.
func (b Board) Stable() Set {
	// A disc is safe along a line that is full or that it ends, or if a stable
	// disc of its colour is next to it there.
	empty := b.Empty()
	rows := ^innerColumns | ^smear(empty, 1, ^columnA, ^columnH)
	columns := ^innerRows | ^smear(empty, 8, ^Set(0), ^Set(0))
	rising := ^inner | ^smear(empty, 9, ^columnA, ^columnH)
	falling := ^inner | ^smear(empty, 7, ^columnH, ^columnA)
	for stable := Set(0); ; {
		grown := b.Rival & (rows | stable<<1 | stable>>1) & (columns | stable<<8 | stable>>8) &
			(rising | stable<<9 | stable>>9) & (falling | stable<<7 | stable>>7)
		if grown == stable {
			return stable
		}
		stable = grown
	}
}

// smear returns every line of one slope that meets s. The masks hold the
// squares that a step up, and a step down, can reach without leaving the board.
func smear(s Set, step uint, up, down Set) Set {
	for range 3 {
		step %= Squares
		s |= s<<step&up | s>>step&down
		up, down, step = up&(up<<step), down&(down>>step), 2*step
	}
	return s
}
