package reversi

import (
	"fmt"
	"strings"
	"time"

	"agon/game/reversi"
	"agon/hub"
	hubreversi "agon/hub/reversi"
	"agon/internal/wire"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

func situations(s setup.Settings, deal gamedef.Deal) ([]gamedef.Situation, error) {
	base := refereeSettings(s)
	protocol, partner := base.Protocol, newPartner(base.Protocol)
	game := func(size reversi.Size, opening []reversi.Square) hub.Referee {
		settings := base
		settings.Size, settings.Opening = size, opening
		return gamedef.Bind(hubreversi.Play, settings)
	}
	// An ending has the variety of a whole game and a fraction of its moves.
	ending := func(size reversi.Size) hub.Referee {
		return game(size, reversi.Opening(size, protocol.First(), int(size*size)-16, deal.Seed))
	}
	whole, err := referee(s, deal)
	if err != nil {
		return nil, err
	}
	all := gamedef.CommonSituations(2, ending(base.Size), partner)
	all[0].Referee, all[1].Referee = whole, whole
	// Like the course's server, ours sends whole lines and pauses between them.
	// Real clients rely on both.
	for i := range all {
		all[i].Optional = all[i].Delivery == gamedef.Split || all[i].Delivery == gamedef.Joined && base.Pace > 0
	}
	slow := base
	slow.MoveTime = time.Minute
	opening, mover := beforePass(base.Size, protocol.First())
	return append(all,
		gamedef.Situation{About: "the opponent has to pass", Referee: game(base.Size, opening), Partner: partner, Seat: int(mover),
			Expect: "move again when MOVE follows MOVEOK"},
		gamedef.Situation{About: "the bot has to pass", Referee: game(base.Size, opening), Partner: partner, Seat: int(mover.Opponent()),
			Expect: "take each position from the FIELD, since the opponent may have moved twice"},
		gamedef.Situation{About: "a slow opponent", Referee: gamedef.Bind(hubreversi.Play, slow), Partner: slowPartner(protocol), Seat: int(protocol.First().Opponent()),
			Expect: "answer each WAIT with OKWAIT, and accept GAMEOVER at any time"},
		gamedef.Situation{About: "the smallest board, 6 by 6", Referee: ending(reversi.MinSize), Partner: partner,
			Overrides: []string{"size"}, Expect: "take the size from the FIELD line"},
		gamedef.Situation{About: "the largest board, 16 by 16", Referee: ending(reversi.MaxSize), Partner: partner, Seat: 1,
			Overrides: []string{"size"}, Expect: "read and write row numbers of two digits, and columns up to P"},
	), nil
}

// otherProtocol is for clients that give up at an ID or a greeting of the wrong
// protocol, before the referee can see their version.
func otherProtocol(s setup.Settings) string {
	other := reversi.Protocol2
	if reversi.Protocol(s.Protocol) == other {
		other = reversi.Protocol1
	}
	return fmt.Sprintf("a client for version %s, with game IDs of %d characters, needs --protocol %d", other.ServerVersion(), other.IDLength(), other)
}

// newPartner plays the first move that it finds.
func newPartner(protocol reversi.Protocol) gamedef.Partner {
	return func(conn *wire.Conn, seat int) {
		join(conn, protocol)
		next := func() (string, error) { return conn.ReadLine(time.Time{}) }
		for line := range gamedef.Hear(conn) {
			switch {
			case line == reversi.LineWait:
				gamedef.Say(conn, reversi.LineOKWait)
			case strings.HasPrefix(line, "+ MOVE "):
				board, err := reversi.ReadField(next)
				position := reversi.Position{Board: board, ToMove: reversi.Color(seat)}
				if err != nil || len(position.Moves()) == 0 {
					return
				}
				gamedef.Say(conn, reversi.LineThinking)
				next()
				gamedef.Say(conn, reversi.PlayLine(position.Moves()[0]))
			}
		}
	}
}

// slowPartner has the first move, sits on it for long enough that the bot is
// sent WAIT, and leaves.
func slowPartner(protocol reversi.Protocol) gamedef.Partner {
	return func(conn *wire.Conn, _ int) {
		join(conn, protocol)
		for line := range gamedef.Hear(conn) {
			if line == "+ ENDFIELD" {
				gamedef.Say(conn, reversi.LineThinking)
				time.Sleep(1500 * time.Millisecond)
				return
			}
		}
	}
}

// join sends the client's half of the prologue ahead.
func join(conn *wire.Conn, protocol reversi.Protocol) {
	gamedef.Say(conn, reversi.VersionLine(protocol))
	gamedef.Say(conn, reversi.IDLine("partner"))
	gamedef.Say(conn, reversi.PlayerLine(reversi.Wish{}))
}
