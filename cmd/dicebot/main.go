// Dicebot plays one game of Dice on a server. See dicebot(1).
package main

import (
	"context"
	"os"

	connector "agon/connector/dice"
	"agon/thinker"
	strategy "agon/thinker/dice"
)

func main() {
	thinker.Takeover(strategy.Start)
	connector.Program.Main(func(ctx context.Context) error { return connector.Run(ctx, os.Args[1:]) })
}
