package hex

// chains is a union-find forest over a board's cells, followed by its four
// edges. Each element holds the index of its parent.
type chains []int32

const edgeCount = 4

func newChains(size int) chains {
	c := make(chains, size*size+edgeCount)
	for i := range c {
		c[i] = int32(i)
	}
	return c
}

// edges returns the elements that stand for the player's two edges.
func (c chains) edges(player Player) (near, far int) {
	near = len(c) - edgeCount + 2*int(player)
	return near, near + 1
}

func (c chains) root(i int) int {
	for int(c[i]) != i {
		c[i] = c[c[i]]
		i = int(c[i])
	}
	return i
}

func (c chains) join(a, b int) { c[c.root(a)] = int32(c.root(b)) }
