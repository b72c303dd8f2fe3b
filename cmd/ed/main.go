// Ed is the Austerity player that buys the card that its opponents want.
package main

import (
	"os"

	connector "agon/connector/austerity"
	"agon/thinker"
	strategy "agon/thinker/austerity"
)

func main() {
	thinker.Takeover(strategy.Strategy(strategy.Ed).Start)
	os.Exit(connector.Main("ed", os.Args[1:]))
}
