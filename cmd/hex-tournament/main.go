// Hex-tournament plays a schedule of Hex games and writes the course's CSV.
package main

import (
	"context"
	"os"

	"agon/league/hextournament"
)

func main() {
	hextournament.Program.Main(func(ctx context.Context) error {
		return hextournament.Run(ctx, os.Args[1:])
	})
}
