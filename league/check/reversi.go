package check

import (
	"strings"
	"time"

	"agon/game/reversi"
	"agon/hub"
	hubreversi "agon/hub/reversi"
	"agon/internal/wire"
	"agon/league/catalog"
)

func reversiSituations(s catalog.Settings) ([]situation, error) {
	const protocol = reversi.Protocol1
	game := func(size reversi.Size, opening []reversi.Square) hub.Referee {
		return catalog.Bind(hubreversi.Play, hubreversi.Settings{
			Size: size, Opening: opening, Protocol: protocol, MoveTime: time.Duration(s.Clock), Pace: hubreversi.DefaultPace,
		})
	}
	// An ending has the variety of a whole game and a fraction of its moves.
	ending := func(size reversi.Size) hub.Referee {
		return game(size, reversi.Opening(size, protocol.First(), int(size*size)-16, 1))
	}
	all := everyGame(2, ending(8), reversiPartner)
	all[0].referee, all[1].referee = game(8, nil), game(8, nil)
	opening, mover := beforePass(8, protocol.First())
	return append(all,
		situation{about: "the opponent has to pass", referee: game(8, opening), partner: reversiPartner, seat: int(mover),
			expect: "move again when MOVE follows MOVEOK"},
		situation{about: "the bot has to pass", referee: game(8, opening), partner: reversiPartner, seat: int(mover.Opponent()),
			expect: "take each position from the FIELD, since the opponent may have moved twice"},
		situation{about: "a slow opponent", referee: catalog.Bind(hubreversi.Play, hubreversi.Settings{MoveTime: time.Minute}), partner: slowPartner,
			expect: "answer each WAIT with OKWAIT, and accept GAMEOVER at any time"},
		situation{about: "the smallest board, 6 by 6", referee: ending(reversi.MinSize), partner: reversiPartner,
			expect: "take the size from the FIELD line"},
		situation{about: "the largest board, 16 by 16", referee: ending(reversi.MaxSize), partner: reversiPartner, seat: 1,
			expect: "read and write row numbers of two digits, and columns up to P"},
	), nil
}

// beforePass finds an opening after which the side to move has one move, which
// leaves the opponent with none while the game goes on.
func beforePass(size reversi.Size, first reversi.Color) ([]reversi.Square, reversi.Color) {
	for seed := uint64(0); ; seed++ {
		moves, position := reversi.Opening(size, first, int(size*size), seed), reversi.Start(size, first)
		for played, move := range moves {
			mover, forced := position.ToMove, len(position.Moves()) == 1
			position.Play(move)
			if forced && position.ToMove == mover && played < len(moves)-3 {
				return moves[:played], mover
			}
		}
	}
}

func reversiPartner(conn *wire.Conn, seat int) {
	reversiJoin(conn)
	next := func() (string, error) { return conn.ReadLine(time.Time{}) }
	for line := range hear(conn) {
		switch {
		case line == reversi.LineWait:
			say(conn, reversi.LineOKWait)
		case strings.HasPrefix(line, "+ MOVE "):
			board, err := reversi.ReadField(next)
			position := reversi.Position{Board: board, ToMove: reversi.Color(seat)}
			if err != nil || len(position.Moves()) == 0 {
				return
			}
			say(conn, reversi.LineThinking)
			next()
			say(conn, reversi.PlayLine(position.Moves()[0]))
		}
	}
}

// slowPartner has the first move, sits on it for long enough that the bot is
// sent WAIT, and leaves.
func slowPartner(conn *wire.Conn, _ int) {
	reversiJoin(conn)
	for line := range hear(conn) {
		if line == "+ ENDFIELD" {
			say(conn, reversi.LineThinking)
			time.Sleep(1500 * time.Millisecond)
			return
		}
	}
}

// reversiJoin sends the client's half of the prologue ahead.
func reversiJoin(conn *wire.Conn) {
	say(conn, reversi.VersionLine(reversi.Protocol1))
	say(conn, reversi.IDLine("partner"))
	say(conn, reversi.PlayerLine(reversi.Wish{}))
}
