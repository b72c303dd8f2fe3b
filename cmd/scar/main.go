// Scar is the Austerity player that searches. See scar(1).
package main

import (
	"os"

	connector "agon/connector/austerity"
	"agon/thinker"
	strategy "agon/thinker/austerity"
)

func main() {
	thinker.Takeover(strategy.StartScar)
	os.Exit(connector.MainWithLevels("scar", os.Args[1:]))
}
