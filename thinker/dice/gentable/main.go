// Gentable solves Dice and writes the table that the thinker embeds to the file
// named by its argument. It is run by go generate.
package main

import (
	"bytes"
	"log"
	"os"

	"agon/game/dice"
	"agon/thinker/dice/solver"
	"agon/thinker/dice/table"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("gentable: ")
	if len(os.Args) != 2 {
		log.Fatal("usage: gentable FILE")
	}
	var packed bytes.Buffer
	if err := table.Write(&packed, dice.Goal, solver.Solve(dice.Goal)); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(os.Args[1], packed.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}
