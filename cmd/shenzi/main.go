// Shenzi is the Austerity player that buys the best card it can.
package main

import (
	"os"

	connector "agon/connector/austerity"
	"agon/thinker"
	strategy "agon/thinker/austerity"
)

func main() {
	thinker.Takeover(strategy.Strategy(strategy.Shenzi).Start)
	os.Exit(connector.Main("shenzi", os.Args[1:]))
}
