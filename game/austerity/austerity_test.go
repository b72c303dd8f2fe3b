package austerity

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"agon/internal/textfile"
)

func TestIllegalMoves(t *testing.T) {
	deck, _ := ReadDeck("deck", strings.NewReader("B:1:1,0,0,0\nR:1:5,0,0,0"), true)
	g, _ := Deal(Rules{Players: 2, Tokens: 1, Points: 9}, deck)
	for _, step := range []struct{ move, cause string }{
		{"take1,1,1,1", "three colours"},
		{"take2,1,0,0", "three colours"},
		{"take1,1,1,0", ""},
		{"take1,1,0,1", "the P pile is empty"},
		{"wild", ""},
		{"wild", ""},
		{"wild", ""},
		{"purchase2:0,0,0,0,0", "no card 2"},
		{"purchase1:1,0,0,0,4", "the player holds 1,1,1,0,1"},
		{"purchase0:1,1,0,0,0", "is 1,0,0,0,0"},
		{"purchase0:0,0,0,0,1", "colours before wilds"},
		{"purchase0:1,0,0,0,0", ""},
		{"purchase0:0,0,0,0,2", "costs 5,0,0,0"},
	} {
		move, err := ParseMove(step.move)
		if err != nil {
			t.Fatal(err)
		}
		if _, err = g.Play(move); (err == nil) != (step.cause == "") || err != nil && !strings.Contains(err.Error(), step.cause) {
			t.Fatalf("%s: error %v, want %q", step.move, err, step.cause)
		}
	}
	if g.Table.Piles != (Tokens{1, 0, 0, 1}) {
		t.Errorf("piles %v: the payment did not go back", g.Table.Piles)
	}
}

func TestWrongDecks(t *testing.T) {
	for deck, want := range map[string]string{
		"B:1:1,0,0,0\nG:1:1,0,0,0": `deck:2: the colour "G" is not P, B, Y or R`,
		"B:1:1,0,0":                `deck:1: price: "1,0,0" has 3 numbers, not 4`,
		"B:1 0:1,0,0,0":            `deck:1: points: "1 0" is not a whole number`,
		"B:4294967297:1,0,0,0":     `deck:1: points: "4294967297" is over the limit of 2147483647`,
		"\n\nB;1;1,0,0,0":          `deck:3: "B;1;1,0,0,0" is not a card, such as B:1:1,0,0,0`,
		"\r\n":                     `deck: the deck holds no cards`,
	} {
		_, err := ReadDeck("deck", strings.NewReader(deck), false)
		if _, ok := errors.AsType[*textfile.Error](err); !ok || err.Error() != want {
			t.Errorf("%q: error %v, want %s", deck, err, want)
		}
	}
}

func TestDeckLimit(t *testing.T) {
	full := strings.Repeat("B:1:1,0,0,0\n", MaxCards)
	if deck, err := ReadDeck("deck", strings.NewReader(full), false); err != nil || deck.Len() != MaxCards {
		t.Errorf("%d cards, %v", deck.Len(), err)
	}
	_, err := ReadDeck("deck", strings.NewReader(full+"B:1:1,0,0,0"), false)
	if err == nil || err.Error() != "deck:1000001: more than the limit of 1000000 cards" {
		t.Error(err)
	}
}

func TestShuffleFollowsItsSeed(t *testing.T) {
	var deck Deck
	for points := range int64(50) {
		deck.add(Card{Points: points})
	}
	if !reflect.DeepEqual(deck.Shuffled(1), deck.Shuffled(1)) || reflect.DeepEqual(deck.Shuffled(1), deck.Shuffled(2)) || deck.card(7).Points != 7 {
		t.Error("a shuffle must depend on its seed alone, and leave the deck as it was")
	}
}

func FuzzMessages(f *testing.F) {
	for _, seed := range []string{"tokens+7", "newcardB:1:1,0,0,0", "purchasedA:0:1,0,0,0,0", "tookZ:1,1,1,0", "wildA", "purchase0:1,0,0,0,0", "take1,1,1,0", "wild"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if event, err := ParseEvent(line); err == nil {
			if again, err := ParseEvent(event.String()); err != nil || again != event {
				t.Errorf("%q became %v", line, again)
			}
			event.Apply(NewTable(2))
		}
		if move, err := ParseMove(line); err == nil {
			if again, err := ParseMove(move.String()); err != nil || again != move {
				t.Errorf("%q became %v", line, again)
			}
		}
	})
}

func FuzzDeck(f *testing.F) {
	f.Add("B:1:1,0,0,0\nY:0:0,3,0,2")
	f.Fuzz(func(t *testing.T, contents string) {
		if strict, err := ReadDeck("deck", strings.NewReader(contents), true); err == nil {
			if forgiving, err := ReadDeck("deck", strings.NewReader(contents), false); err != nil || !reflect.DeepEqual(strict, forgiving) {
				t.Errorf("the forgiving reader differs: %v", err)
			}
		}
	})
}

func FuzzPosition(f *testing.F) {
	f.Add(Position{&Table{Market: []Card{{Red, 1, Tokens{2}}}, Players: make([]Player, 2)}, 1}.AppendTo(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		if position, err := DecodePosition(data); err == nil && string(position.AppendTo(nil)) != string(data) {
			t.Error("the position changed on its way")
		}
	})
}
