package wide

import (
	"bytes"
	"testing"

	rules "agon/game/reversi"
	"agon/thinker/reversi/internal/gametest"
)

// searchFor is choose for the engine.
func searchFor(e *Engine, p *rules.Position, nodes int) (best rules.Square) {
	end := e.nodes + nodes
	e.Search(p, func() bool { return e.nodes >= end }, func(move rules.Square) { best = move })
	return best
}

func TestTheEngineBeatsThePlainSearch(t *testing.T) {
	t.Parallel()
	const nodes = 2000
	for size, games := range map[rules.Size]int{10: 20, 16: 4} {
		e, lead := New(size), 0
		for game := range games {
			p, side := gametest.After(t, size, 4, uint64(game/2)), rules.Color(game%2)
			for !p.Over() {
				if p.ToMove == side {
					gametest.MustPlay(t, &p, searchFor(e, &p, nodes))
				} else {
					gametest.MustPlay(t, &p, choose(&p, nodes))
				}
			}
			lead += p.Count(side) - p.Count(side.Opponent())
		}
		if lead < games*int(size*size)/10 {
			t.Errorf("on %d×%[1]d the engine leads by %d discs after %d games", size, lead, games)
		}
	}
}

func TestTheSeedDecidesTheWeights(t *testing.T) {
	const moves = 1000
	if one := Train(1, moves); !bytes.Equal(one, Train(1, moves)) || bytes.Equal(one, Train(2, moves)) || len(one) != len(trained) {
		t.Error("the weights do not follow from the seed alone, or have the wrong size")
	}
}
