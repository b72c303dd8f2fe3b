// Package thinker is the process of a bot that turns a position into a move.
// Each game's strategy is in a package below this one.
//
// A thinker can be killed and replaced at any moment, so whatever it keeps
// between requests is only a cache.
package thinker

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"agon/ipc"
)

// Setup is what a thinker knows from its start.
type Setup struct {
	Data    []byte // from the connector; read-only
	Threads int    // how many may search at once
}

// A Request asks for a move.
type Request struct {
	Position []byte // valid until the Func returns
	Deadline time.Time
	// Publish offers the best move so far, which is played if the thinker
	// dies or overruns. It costs a write, and any goroutine may call it.
	Publish func(move []byte)
}

// A Func answers a request by its deadline. An error ends the process.
type Func func(Request) (move []byte, err error)

// Takeover returns at once in a connector. In a process that a connector
// started as its thinker it never returns: it calls start, and serves requests
// with the result. Call it first in main.
func Takeover(start func(Setup) (Func, error)) {
	desk, ok := ipc.OpenDesk()
	if !ok {
		return
	}
	think, err := start(Setup{desk.Setup(), runtime.GOMAXPROCS(0)})
	for err == nil {
		err = answer(desk, think)
	}
	fmt.Fprintf(os.Stderr, "%s: thinker: %v\n", filepath.Base(os.Args[0]), err)
	os.Exit(1)
}

func answer(desk *ipc.Desk, think Func) error {
	request := desk.Next()
	move, err := think(Request{
		Position: request.Position,
		Deadline: request.Deadline,
		Publish:  func(move []byte) { desk.Send(ipc.Reply{Ticket: request.Ticket, Move: move}) },
	})
	if err != nil {
		return err
	}
	return desk.Send(ipc.Reply{Ticket: request.Ticket, Final: true, Move: move})
}
