package austerity

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"agon/internal/textfile"
)

// MaxCards is the most cards that a deck may hold.
const MaxCards = 1_000_000

// DeckFormat bounds a deck file.
var DeckFormat = textfile.Format{MaxBytes: 64 << 20, MaxLine: 1024}

// A Deck is the cards of a game, top first.
type Deck struct {
	// A million cards fit in 24 MB, and grow without being copied.
	blocks [][]packedCard
}

const blockCards = 4096

type packedCard struct {
	discount Colour
	points   int32
	price    [4]int32
}

// Len is the number of cards.
func (d Deck) Len() int {
	if len(d.blocks) == 0 {
		return 0
	}
	return (len(d.blocks)-1)*blockCards + len(d.blocks[len(d.blocks)-1])
}

func (d Deck) at(i int) *packedCard { return &d.blocks[i/blockCards][i%blockCards] }

func (d Deck) card(i int) Card {
	packed := d.at(i)
	card := Card{Discount: packed.discount, Points: int64(packed.points)}
	for colour, amount := range packed.price {
		card.Price[colour] = int64(amount)
	}
	return card
}

func (d *Deck) add(card Card) {
	packed := packedCard{discount: card.Discount, points: int32(card.Points)}
	for colour, amount := range card.Price {
		packed.price[colour] = int32(amount)
	}
	if d.Len()%blockCards == 0 {
		d.blocks = append(d.blocks, nil)
	}
	last := &d.blocks[len(d.blocks)-1]
	*last = append(*last, packed)
}

// Shuffled returns the same cards in an order that depends only on seed.
func (d Deck) Shuffled(seed uint64) Deck {
	var shuffled Deck
	for _, block := range d.blocks {
		shuffled.blocks = append(shuffled.blocks, slices.Clone(block))
	}
	rand.New(rand.NewPCG(seed, 0)).Shuffle(d.Len(), func(i, j int) {
		*shuffled.at(i), *shuffled.at(j) = *shuffled.at(j), *shuffled.at(i)
	})
	return shuffled
}

// ReadDeck reads a deck, one card a line. Unless strict, it takes what
// textfile does, lower case, and spaces round the separators. A fault in the
// contents is a *textfile.Error.
func ReadDeck(name string, r io.Reader, strict bool) (Deck, error) {
	format := DeckFormat
	format.Exact = strict
	var deck Deck
	err := format.Scan(name, r, func(line textfile.Line) error {
		if deck.Len() == MaxCards {
			return fmt.Errorf("more than the limit of %d cards", MaxCards)
		}
		if !strict {
			line.Text = tidy(line.Text)
		}
		card, err := parseCard(line.Text)
		deck.add(card)
		return err
	})
	if err == nil && deck.Len() == 0 {
		err = &textfile.Error{Name: name, Err: errors.New("the deck holds no cards")}
	}
	return deck, err
}

// tidy drops the spaces beside separators. One inside a number stays, as an
// error: "1 0" is not 10.
func tidy(line string) string {
	if !strings.ContainsFunc(line, unicode.IsSpace) {
		return strings.ToUpper(line)
	}
	line = strings.Join(strings.Fields(line), " ")
	for _, separator := range []string{":", ","} {
		line = strings.ReplaceAll(line, " "+separator, separator)
		line = strings.ReplaceAll(line, separator+" ", separator)
	}
	return strings.ToUpper(line)
}
