// Gtp-bridge lets a GTP engine play one game of Reversi or Hex on a server.
// See gtp-bridge(1).
package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"

	"agon/connector"
	"agon/internal/cli"
	"agon/ipc"
	"agon/thinker"
	"agon/thinker/gtp"
)

// statusResigned tells a resignation from a failure.
const statusResigned = 3

func main() {
	thinker.Takeover(func(setup thinker.Setup) (thinker.Func, error) {
		var config gtp.Config
		if err := json.Unmarshal(setup.Data, &config); err != nil {
			return nil, err
		}
		return gtp.Start(config), nil
	})
	program.Main(run)
}

func run(ctx context.Context) error {
	config, gameArgs, err := parseArgs(os.Args[1:])
	if err != nil {
		return err
	}
	setup, _ := json.Marshal(config) // no field can fail
	defer ipc.AdoptOrphans()()
	err = connectors[config.Game](ctx, gameArgs, &connector.Guest{Setup: setup, Open: gtp.Open})
	if errors.Is(err, gtp.ErrResigned) {
		return cli.WithStatus(err, statusResigned)
	}
	return err
}
