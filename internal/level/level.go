// Package level holds what the levels of our bots have in common. A level is a
// fixed amount of search whose random choices follow from a seed and the
// position, so it plays the same on any machine and under any load.
package level

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"strconv"

	"agon/internal/settings"
)

// A Level counts from 0, which is random play.
type Level int

// Effort replaces the user's at a level: one thread, and no limit on time but
// the game's own clock.
var Effort = settings.Effort{Threads: 1}

// Parse reads a level from 0 to top.
func Parse(s string, top Level) (Level, error) {
	n, err := strconv.ParseUint(s, 10, 8)
	if err != nil || Level(n) > top {
		return 0, fmt.Errorf("not a level from 0 to %d", top)
	}
	return Level(n), nil
}

// Variables choose a level. Embed them in a bot's settings.
type Variables struct {
	Level string `envconfig:"AGON_LEVEL" desc:"play at this fixed level, from 0 for random play"`
	Seed  seed   `envconfig:"AGON_SEED" desc:"a number that fixes a level's random choices"`
}

type seed struct {
	value uint64
	given bool
}

func (s *seed) Set(text string) (err error) {
	if s.value, err = strconv.ParseUint(text, 10, 64); err != nil {
		return errors.New("not a whole number from 0 to 18446744073709551615")
	}
	s.given = true
	return nil
}

// Chosen reports whether a level was asked for.
func (v Variables) Chosen() bool { return v.Level != "" }

// Player returns the player that the variables ask for. Its level is top if
// they name none, and its seed is random if they give none.
func (v Variables) Player(top Level) (p Player, err error) {
	p = Player{Level: top, Seed: v.Seed.value}
	if !v.Seed.given {
		p.Seed = rand.Uint64()
	}
	if v.Chosen() {
		if p.Level, err = Parse(v.Level, top); err != nil {
			return p, fmt.Errorf("AGON_LEVEL=%.20q: %w", v.Level, err)
		}
	}
	return p, nil
}

// Check fails if the variables name a level that a bot does not have.
func (v Variables) Check(top Level) error {
	_, err := v.Player(top)
	return err
}

// Load reads the variables in a thinker, which inherits its connector's.
func Load(top Level) (p Player, chosen bool, err error) {
	v, err := settings.Load[Variables]()
	if err != nil {
		return p, false, err
	}
	p, err = v.Player(top)
	return p, v.Chosen(), err
}

// A Player is a level and the seed of its random choices.
type Player struct {
	Level Level
	Seed  uint64
}

// Random returns the random numbers for one encoded position. They do not
// depend on earlier moves, so a replaced thinker plays as the old one would.
func (p Player) Random(position []byte) *rand.Rand {
	hash := fnv.New64a()
	hash.Write(position)
	return rand.New(rand.NewPCG(p.Seed, hash.Sum64()))
}
