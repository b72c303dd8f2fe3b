// Package reversi is a Reversi bot's side of the MNM Gameserver protocol, in
// versions 1 to 3.
package reversi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"agon/connector"
	"agon/game/reversi"
	"agon/internal/cli"
	"agon/internal/hint"
	"agon/internal/tcp"
	"agon/internal/text"
	"agon/internal/wire"
)

// prologueTime bounds the server's silence before the game, when it has
// nobody to wait for.
const prologueTime = 10 * time.Second

// play connects and plays the game. The program's main must begin with
// thinker.Takeover.
func (o *options) play(ctx context.Context, guest *connector.Guest) error {
	stream, err := tcp.Dial(ctx, o.Host, o.Port)
	if err != nil {
		return err
	}
	choose, dismiss, err := o.startThinker(guest)
	if err != nil {
		stream.Close()
		return err
	}
	defer dismiss()
	c := &client{
		id: reversi.GameID(o.id), wish: o.Seat.wish(), patience: time.Duration(o.Patience),
		conn: wire.New(ctx, stream, reversi.MaxLine), thinker: choose,
		screen: newScreen(cli.Stdout(ctx)), clock: clock{effort: o.Effort},
	}
	if err = c.prologue(); err == nil {
		err = c.play(ctx)
	}
	c.conn.Close()
	return cmp.Or(err, c.screen.close())
}

// startThinker starts the guest's thinker, or our own if guest is nil.
func (o *options) startThinker(guest *connector.Guest) (choose chooser, dismiss func(), err error) {
	options := connector.Options{
		MaxPosition: reversi.MaxPositionBytes,
		Threads:     o.CapThreads(runtime.GOMAXPROCS(0)),
		Replaced:    connector.Report(Program.Note),
	}
	if guest != nil {
		options.Setup = guest.Setup
	}
	process, err := connector.Start(options)
	if err != nil {
		return nil, nil, err
	}
	if guest != nil {
		return guestChooser(process, guest), process.Close, nil
	}
	return ownChooser(process), process.Close, nil
}

// A client is one connection's state.
type client struct {
	id       reversi.GameID
	wish     reversi.Wish
	patience time.Duration // with a silent or deaf server; 0 has no end

	conn    *wire.Conn
	thinker chooser
	screen  *screen
	clock   clock

	protocol reversi.Protocol
	color    reversi.Color
}

// send writes a line. It leaves a closed connection for the next read to
// report, since the server may have given its reason first.
func (c *client) send(line string) error {
	err := c.conn.Write([]byte(line+"\n"), wire.After(c.patience))
	switch {
	case errors.Is(err, wire.ErrClosed):
		return nil
	case errors.Is(err, wire.ErrTimeout):
		return fmt.Errorf("the server has read nothing for %v", c.patience)
	}
	return err
}

// lines returns a source of the server's positive lines, each of which must
// come within patience. An error says that we were waiting for what.
func (c *client) lines(what string, patience time.Duration) reversi.LineSource {
	return func() (string, error) {
		line, err := c.conn.ReadLine(wire.After(patience))
		switch {
		case errors.Is(err, wire.ErrTimeout):
			return "", hint.With(fmt.Errorf("waiting for %s: the server has said nothing for %v", what, patience),
				"check that a Reversi server runs on this host and port")
		case err != nil:
			return "", fmt.Errorf("waiting for %s: %w", what, err)
		}
		if reason, refused := reversi.ParseRefusal(line); refused {
			return "", refusal(reason)
		}
		return strings.TrimSuffix(line, "\r"), nil
	}
}

// refusal is the error for a negative line.
func refusal(reason string) error {
	err := errors.New("the server says: " + text.Line(reason))
	switch lower := strings.ToLower(reason); {
	case strings.Contains(lower, "timeout"):
		return hint.With(err, "on a busy machine or a slow network, lower AGON_THINK_TIME")
	case strings.Contains(lower, "no free"):
		return hint.With(err, "try the other seat with -p, or wait a few seconds if a client has just left")
	case strings.Contains(lower, "no game"):
		return hint.With(err, "check the game ID")
	}
	return err
}
