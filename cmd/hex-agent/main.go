// Command hex-agent plays one game of Hex on a server. See hex-agent(1).
package main

import (
	"os"

	connect "agon/connector/hex"
	"agon/thinker"
	think "agon/thinker/hex"
)

func main() {
	thinker.Takeover(think.New)
	os.Exit(connect.Main(os.Args[1:]))
}
