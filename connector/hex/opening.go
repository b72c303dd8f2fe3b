package hex

import (
	"fmt"
	"slices"
	"strings"

	"agon/game/hex"
	"agon/internal/hint"
)

const maxOpeningBytes = 4096

// opening is the start of a game, both players' moves. The protocol cannot give a
// position, so a match gets its openings from agents that agree to play them.
type opening []hex.Move

// Set reads moves that are separated by spaces.
func (o *opening) Set(s string) error {
	if len(s) > maxOpeningBytes {
		return fmt.Errorf("longer than %d bytes", maxOpeningBytes)
	}
	words := strings.Fields(s)
	*o = make(opening, len(words))
	for i, word := range words {
		if err := (*o)[i].UnmarshalText([]byte(word)); err != nil {
			return err
		}
	}
	return nil
}

// check returns an error unless the opening can be played on an empty board.
func (o opening) check(empty *hex.Position) error {
	if len(o) == 0 {
		return nil
	}
	position := empty.Clone()
	for i, move := range o {
		if err := position.Play(move); err != nil {
			return hint.With(fmt.Errorf("move %d of AGON_HEX_OPENING: %w", i+1, err),
				fmt.Sprintf("the board is %dx%[1]d, and x and y count from 0", empty.Size()))
		}
	}
	return nil
}

// next returns the opening's next move, if the game has kept to it and it has one.
func (o opening) next(position *hex.Position) (move hex.Move, ok bool) {
	played := position.Moves()
	if len(played) >= len(o) || !slices.Equal(played, o[:len(played)]) {
		return hex.Move{}, false
	}
	return o[len(played)], true
}
