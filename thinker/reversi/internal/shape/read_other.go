//go:build !amd64

package shape

import "agon/thinker/reversi/board8"

func read(rows *[8][256]Contents, own, rival board8.Set, c *Contents) {
	readPortable(rows, own, rival, c)
}
