// Austerity referees one game of Austerity between player programs.
package main

import (
	"os"

	hub "agon/hub/austerity"
)

func main() {
	os.Exit(hub.Main(os.Args[1:]))
}
