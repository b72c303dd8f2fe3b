// Dice-server referees games of Dice for bots that connect by TCP. See
// dice-server(1).
package main

import (
	"context"
	"os"

	"agon/hub/dice"
)

func main() {
	dice.Program.Main(func(ctx context.Context) error { return dice.Run(ctx, os.Args[1:]) })
}
