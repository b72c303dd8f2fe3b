package reversi

import (
	"slices"
	"testing"

	rules "agon/game/reversi"
	"agon/internal/testkit"
	"agon/thinker"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/engine"
	"agon/thinker/reversi/internal/gametest"
	"agon/thinker/reversi/internal/wide"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestAnswersLegallyWithNoTimeLeft(t *testing.T) {
	think, err := Start(thinker.Setup{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	for _, size := range []rules.Size{6, 8, 10} {
		for p := rules.Start(size, rules.Black); !p.Over(); {
			encoded, _ := p.MarshalBinary()
			answer, err := think(thinker.Request{Position: encoded, Publish: func([]byte) {}})
			move, _ := rules.ParseSquare(string(answer))
			if err != nil || !slices.Contains(p.Moves(), move) {
				t.Fatalf("%q, %v, on\n%v", answer, err, p)
			}
			gametest.MustPlay(t, &p, move)
		}
	}
}

func TestTheEngineBeatsThePlainSearch(t *testing.T) {
	t.Parallel()
	const games, nodes = 10, 5000
	e, wins := engine.New(engine.Options{TableBytes: 1 << 20}), 0
	budget := engine.Control{Expired: func(searched int64) bool { return searched >= nodes }}
	for game := range uint64(games) {
		p, side := gametest.After(t, board8.Size, 4, game/2), rules.Color(game%2)
		for !p.Over() {
			var best rules.Square
			if p.ToMove == side {
				best = e.Search(board8.Of(&p), budget).Move.OnBoard()
			} else {
				wide.Plain(&p, 0, nodes, func(move rules.Square) { best = move })
			}
			gametest.MustPlay(t, &p, best)
		}
		if p.Leader() == rules.Verdict(side) {
			wins++
		}
	}
	if wins < games-1 {
		t.Errorf("the engine won %d of %d games", wins, games)
	}
}
