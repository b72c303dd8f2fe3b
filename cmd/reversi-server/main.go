// Reversi-server referees one game of Reversi for clients that connect by TCP.
// See reversi-server(1).
package main

import (
	"context"
	"os"

	"agon/hub/reversi"
)

func main() {
	reversi.Program.Main(func(ctx context.Context) error { return reversi.Run(ctx, os.Args[1:]) })
}
