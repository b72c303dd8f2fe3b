// Reversi-solve solves 8×8 Reversi endgames exactly. See reversi-solve(1).
package main

import (
	"context"
	"os"

	"agon/thinker/reversi/solve"
)

func main() {
	solve.Program.Main(func(ctx context.Context) error { return solve.Run(ctx, os.Args[1:]) })
}
