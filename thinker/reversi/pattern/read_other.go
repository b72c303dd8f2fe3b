//go:build !amd64

package pattern

import "agon/thinker/reversi/board8"

func read(rows *[8][256]contents, own, rival board8.Set, c *contents) {
	readPortable(rows, own, rival, c)
}
