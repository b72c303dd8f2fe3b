// Banzai is the Austerity player that buys the dearest card it can.
package main

import (
	"os"

	connector "agon/connector/austerity"
	"agon/thinker"
	strategy "agon/thinker/austerity"
)

func main() {
	thinker.Takeover(strategy.Strategy(strategy.Banzai).Start)
	os.Exit(connector.Main("banzai", os.Args[1:]))
}
