// Reversi-client plays one game of Reversi on a server. See reversi-client(1).
package main

import (
	"context"
	"os"

	client "agon/connector/reversi"
	"agon/thinker"
	search "agon/thinker/reversi"
)

func main() {
	thinker.Takeover(search.Start)
	client.Program.Main(func(ctx context.Context) error { return client.Run(ctx, os.Args[1:]) })
}
