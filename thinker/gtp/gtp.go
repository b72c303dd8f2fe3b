// Package gtp is a thinker that takes its Reversi or Hex moves from an engine,
// another program that speaks the Go Text Protocol on its stdin and stdout.
//
// Positions and moves are encoded as for the game's own thinker, but every
// move is wrapped in a reply that can say why there is none: see Open. The
// thinker never makes up a move.
package gtp

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"
	"unicode"

	"agon/internal/hint"
	"agon/thinker"
)

// A Game is one that an engine can play.
type Game string

// The games.
const (
	Reversi Game = "reversi"
	Hex     Game = "hex"
)

// A Command is one line for the engine, without its newline.
type Command string

const maxCommand = 4096

// Set checks that s is a line to which an engine will reply.
func (c *Command) Set(s string) error {
	if trimmed := strings.TrimSpace(s); trimmed == "" || trimmed[0] == '#' || len(s) > maxCommand || strings.ContainsFunc(s, unicode.IsControl) {
		return fmt.Errorf("not one GTP command of at most %d bytes", maxCommand)
	}
	*c = Command(s)
	return nil
}

func (c Command) String() string { return string(c) }

// fill replaces placeholders, given in pairs of name and value.
func (c Command) fill(pairs ...string) Command {
	return Command(strings.NewReplacer(pairs...).Replace(string(c)))
}

// Config says which engine to run, and what to tell it.
type Config struct {
	Game     Game
	Engine   []string  // the program's path and its arguments
	Setup    []Command // sent after each start
	EachMove []Command // sent before each genmove, with the time filled in
	SetBoard Command   // gives a Reversi position outright; "" to give moves
	// Patience is the time allowed for each reply; 0 has no end.
	Patience time.Duration
	Verbose  bool // copy the exchange to stderr
}

// ErrResigned is Open's error when the engine gives the game up.
var ErrResigned = errors.New("the engine resigns")

// An answer is the thinker's reply to its connector.
type answer struct {
	Move          []byte
	Resigned      bool
	Failure, Hint string
}

// Open returns the move in a thinker's reply, or the reason why the engine
// chose none. After an error the engine is gone.
func Open(reply []byte) ([]byte, error) {
	var a answer
	switch err := json.Unmarshal(reply, &a); {
	case err != nil:
		return nil, fmt.Errorf("the thinker sent a damaged reply: %w", err)
	case a.Resigned:
		return nil, ErrResigned
	case a.Failure != "":
		return nil, hint.With(errors.New(a.Failure), a.Hint)
	}
	return a.Move, nil
}

// Start starts the engine and returns the thinker. An engine that cannot start
// is reported in the first reply.
func Start(config Config) thinker.Func {
	s := &session{config: config}
	s.failure = s.launch()
	translate := hexTurn
	if config.Game == Reversi {
		translate = (&reversiGame{setBoard: config.SetBoard}).turn
	}
	return func(request thinker.Request) ([]byte, error) {
		var move []byte
		turn, err := translate(request.Position)
		if err == nil {
			move, err = s.choose(turn, request.Deadline)
		}
		if err == nil {
			return json.Marshal(answer{Move: move})
		}
		s.close()
		return json.Marshal(answer{Resigned: errors.Is(err, ErrResigned), Failure: err.Error(), Hint: hint.Of(err)})
	}
}

// note writes a line in the bot's log, which the engine shares.
func note(line string) { fmt.Fprintln(os.Stderr, "gtp-bridge:", line) }
