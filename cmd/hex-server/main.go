// Command hex-server referees one game of Hex between two agents. See hex-server(1).
package main

import (
	"context"
	"os"

	"agon/hub/hex"
)

func main() {
	hex.Server.Main(func(ctx context.Context) error {
		return hex.Serve(ctx, os.Args[1:])
	})
}
