// Command hex-agent plays one game of Hex on a server. See hex-agent(6).
package main

import (
	"context"
	"os"

	connect "agon/connector/hex"
	"agon/thinker"
	think "agon/thinker/hex"
)

func main() {
	thinker.Takeover(think.New)
	connect.Program.Main(func(ctx context.Context) error {
		return connect.Run(ctx, os.Args[1:])
	})
}
