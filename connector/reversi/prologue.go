package reversi

import (
	"cmp"
	"fmt"
	"time"

	"agon/game/reversi"
	"agon/internal/hint"
	"agon/internal/text"
)

// early is the source of the prologue's lines.
func (c *client) early(what string) reversi.LineSource {
	return c.lines(what, min(prologueTime, cmp.Or(c.patience, prologueTime)))
}

// parsed reads one line and parses it.
func parsed[T any](next reversi.LineSource, parse func(string) (T, error)) (value T, err error) {
	line, err := next()
	if err != nil {
		return value, err
	}
	return parse(line)
}

// roundTrip sends a line that the server answers at once. It returns the
// source of the answer, whose arrival measures the network's latency.
func (c *client) roundTrip(line string, next reversi.LineSource) reversi.LineSource {
	return func() (string, error) {
		sent := time.Now()
		if err := c.send(line); err != nil {
			return "", err
		}
		answer, err := next()
		c.clock.observe(time.Since(sent))
		return answer, err
	}
}

func (c *client) prologue() error {
	if err := c.agreeOnVersion(); err != nil {
		return err
	}
	kind, err := parsed(c.roundTrip(reversi.IDLine(c.id), c.early("the game kind")), reversi.ParsePlaying)
	if err != nil {
		return err
	}
	if err := reversi.CheckKind(kind); err != nil {
		return hint.With(err, "check the game ID")
	}
	name, err := parsed(c.early("the game's name"), reversi.ParseText)
	if err != nil {
		return err
	}
	c.screen.printf("Game: %s\n", text.Line(name))
	return c.takeSeat()
}

func (c *client) agreeOnVersion() (err error) {
	if c.protocol, err = parsed(c.early("the greeting"), reversi.ParseGreeting); err != nil {
		return err
	}
	if c.protocol < reversi.Protocol1 || c.protocol > reversi.Protocol3 {
		return fmt.Errorf("the server speaks protocol version %d, but this client knows only 1 to 3", c.protocol)
	}
	if c.protocol == reversi.Protocol3 {
		if _, err := parsed(c.early("the line after the greeting"), reversi.ParseText); err != nil {
			return err
		}
	}
	_, err = parsed(c.roundTrip(reversi.VersionLine(c.protocol), c.early("the answer to VERSION")), reversi.ParseText)
	return err
}

func (c *client) takeSeat() error {
	if err := c.send(reversi.PlayerLine(c.wish)); err != nil {
		return err
	}
	next := c.early("the list of players")
	you, err := parsed(next, reversi.ParseYou)
	if err != nil {
		return err
	}
	if err := next.Expect(reversi.LineTotal); err != nil {
		return err
	}
	rival, err := parsed(next, reversi.ParseRival)
	if err != nil {
		return err
	}
	c.color = you.Color
	presence := "is connected"
	if !rival.Ready {
		presence = "is not connected yet"
	}
	c.screen.printf("You play %v as %s.\n%v is %s, who %s.\n",
		you.Color, text.Line(you.Name), rival.Color, text.Line(rival.Name), presence)
	return next.Expect(reversi.LineEndPlayers)
}
