package hex

import (
	"fmt"
	"strconv"
	"strings"
)

// String draws the board as a rhombus, with x to the right and y downwards, so
// that neighbours touch. B and W are stones and a dot is an empty cell. The
// columns' numbers read downwards.
func (p *Position) String() string {
	var b strings.Builder
	digits := len(strconv.Itoa(p.size - 1))
	for digit := range digits {
		b.WriteString(strings.Repeat(" ", digits))
		for x := range p.size {
			b.WriteByte(' ')
			b.WriteByte(fmt.Sprintf("%*d", digits, x)[digit])
		}
		b.WriteByte('\n')
	}
	for y := range p.size {
		fmt.Fprintf(&b, "%*d ", digits+y, y)
		for _, s := range p.stones[y*p.size:][:p.size] {
			b.WriteByte(' ')
			b.WriteByte(".BW"[s])
		}
		b.WriteByte('\n')
	}
	return b.String()
}
