package dice

import (
	"encoding/binary"
	"math/rand/v2"
)

// A Cup throws the dice of one turn. Its generator is cryptographic, so that past
// throws tell a bot nothing of those to come.
type Cup struct{ random *rand.Rand }

// NewCup returns the cup that a game's seed gives a seat in a round.
func NewCup(seed uint64, seat Seat, round int) Cup {
	key := [32]byte{8: byte(seat), 9: byte(round)}
	binary.LittleEndian.PutUint64(key[:], seed)
	return Cup{rand.New(rand.NewChaCha8(key))}
}

// Throw returns the turn's next throw.
func (c Cup) Throw() Throw {
	return Throw{uint8(c.random.IntN(Faces) + 1), uint8(c.random.IntN(Faces) + 1)}
}
