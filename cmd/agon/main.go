// Agon runs tournaments between students' bots, and reports on them.
package main

import (
	"context"
	"os"

	"agon/league/command"
)

func main() {
	command.Program.Main(func(ctx context.Context) error {
		return command.Execute(ctx, os.Args[1:])
	})
}
