package main

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

// fakeFlag, as the first argument, turns the test binary into an engine.
const fakeFlag = "fake-engine"

// A fake is an engine with its own idea of the rules, in GTP's orientation. In
// Reversi it plays its last legal move. In Hex it fills the columns, Black
// from the first and White from the last. It reports its choices on stderr.
type fake struct {
	hex      bool
	autoPass bool   // it refuses to be told of a pass
	at       int    // the genmove, counted from 1, on which to misbehave
	do       string // die, hang, flood, or the response to give

	size, generated int
	board           []byte // X, O or -, row by row from a1
	turn            byte
}

func runFake(args []string) {
	var f fake
	flags := flag.NewFlagSet(fakeFlag, flag.ExitOnError)
	flags.BoolVar(&f.hex, "hex", false, "")
	flags.BoolVar(&f.autoPass, "auto-pass", false, "")
	flags.IntVar(&f.at, "at", 0, "")
	flags.StringVar(&f.do, "do", "", "")
	mute := flags.Bool("mute", false, "")
	flags.Parse(args)
	if *mute {
		time.Sleep(time.Hour)
	}
	fmt.Print("=== Fake 1.0 ===\n\n")
	for input := bufio.NewScanner(os.Stdin); input.Scan(); {
		fmt.Fprintln(os.Stderr, "heard", input.Text())
		fmt.Print(f.respond(strings.Fields(input.Text())), "\r\n\r\n")
	}
}

func (f *fake) respond(words []string) string {
	discs := map[string]byte{"black": 'X', "white": 'O'}
	switch words[0] {
	case "option":
	case "boardsize":
		f.size, _ = strconv.Atoi(words[1])
	case "clear_board":
		f.board, f.turn = bytes.Repeat([]byte("-"), f.size*f.size), 'X'
		if centre := (f.size/2 - 1) * (f.size + 1); !f.hex {
			copy(f.board[centre:], "OX")
			copy(f.board[centre+f.size:], "XO")
		}
	case "setboard":
		f.board, f.turn = []byte(words[1]), words[2][0]
	case "play":
		return f.play(discs[words[1]], words[2])
	case "genmove":
		return f.generate(discs[words[1]])
	default:
		return "? unknown command"
	}
	return "="
}

func other(disc byte) byte { return 'X' + 'O' - disc }

func (f *fake) play(disc byte, vertex string) string {
	if vertex == "pass" {
		if f.autoPass || f.pick(disc) != "" {
			return "? illegal pass"
		}
		f.turn = other(disc)
		return "="
	}
	row, _ := strconv.Atoi(vertex[1:])
	changed := f.changes(disc, int(vertex[0]-'a'), row-1)
	if changed == nil || disc != f.turn && !f.hex && !f.autoPass {
		return "? illegal move"
	}
	for _, i := range changed {
		f.board[i] = disc
	}
	f.turn = other(disc)
	return "="
}

// changes lists the places that a move takes, or nil if it is illegal.
func (f *fake) changes(disc byte, column, row int) (changed []int) {
	holds := func(x, y int, disc byte) bool {
		return min(x, y) >= 0 && max(x, y) < f.size && f.board[y*f.size+x] == disc
	}
	for d := range 9 {
		var run []int
		x, y := column+d%3-1, row+d/3-1
		for ; !f.hex && d != 4 && holds(x, y, other(disc)); x, y = x+d%3-1, y+d/3-1 {
			run = append(run, y*f.size+x)
		}
		if holds(x, y, disc) {
			changed = append(changed, run...)
		}
	}
	if !holds(column, row, '-') || changed == nil && !f.hex {
		return nil
	}
	return append(changed, row*f.size+column)
}

func (f *fake) pick(disc byte) string {
	for i := range f.board {
		if !f.hex || disc == 'O' {
			i = len(f.board) - 1 - i
		}
		if column, row := i/f.size, i%f.size; f.changes(disc, column, row) != nil {
			return fmt.Sprintf("%c%d", 'a'+column, row+1)
		}
	}
	return ""
}

func (f *fake) generate(disc byte) string {
	if f.generated++; f.generated != f.at {
		vertex := f.pick(disc)
		fmt.Fprintln(os.Stderr, "chose", vertex)
		return f.play(disc, vertex) + " " + strings.ToUpper(vertex)
	}
	switch f.do {
	case "die":
		os.Exit(7)
	case "hang":
		time.Sleep(time.Hour)
	case "flood":
		return strings.Repeat("x", 2<<20)
	}
	return f.do
}
