package gtp

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"agon/internal/hint"
	"agon/internal/text"
)

// A colour is a side as GTP names it.
type colour string

const (
	black colour = "black"
	white colour = "white"
)

// colours is indexed by either game's own number for a side.
var colours = [2]colour{black, white}

// A vertex is a move as GTP writes it, in lower case.
type vertex string

const (
	pass   vertex = "pass"
	resign vertex = "resign"
	// maxSide is the largest board whose columns each have a letter.
	maxSide = 26
)

// vertexAt names a place by its column and row, counted from 0.
func vertexAt(column, row int) vertex {
	return vertex(string(rune('a'+column)) + strconv.Itoa(row+1))
}

// place is the inverse of vertexAt, on a board of the given size.
func (v vertex) place(size int) (column, row int, err error) {
	if len(v) >= 2 {
		number, _ := strconv.Atoi(string(v[1:]))
		column, row = int(v[0])-'a', number-1
		if uint(column) < uint(size) && uint(row) < uint(size) && vertexAt(column, row) == v {
			return column, row, nil
		}
	}
	return 0, 0, fmt.Errorf("that is no place on the %dx%[1]d board", size)
}

type ply struct {
	colour colour
	vertex vertex
}

// A turn is a position in the engine's terms.
type turn struct {
	size     int
	plies    []ply   // lead from a cleared board to the position
	setBoard Command // if not "", gives the position in place of plies
	mover    colour
	// accept encodes the engine's move for the connector, if it is legal.
	accept func(vertex) ([]byte, error)
}

// A session keeps an engine's board in step with the game.
type session struct {
	config  Config
	engine  *engine
	failure error // of the latest launch
	size    int   // of the engine's board; 0 before it has one
	plies   []ply // on the engine's board
}

func (s *session) launch() (err error) {
	s.close()
	if s.engine, err = startEngine(s.config); err != nil {
		return err
	}
	return s.engine.tell(s.config.Setup...)
}

func (s *session) close() {
	if s.engine != nil {
		s.engine.close()
	}
	s.engine, s.size, s.plies = nil, 0, nil
}

// choose returns the engine's move. An engine that breaks down gets one fresh
// start, but one that answers wrongly gets no second try.
func (s *session) choose(t turn, deadline time.Time) ([]byte, error) {
	chosen, err := s.generate(t, deadline)
	if _, broke := errors.AsType[breakdown](err); broke {
		note(err.Error() + "; starting it again")
		s.failure = s.launch()
		chosen, err = s.generate(t, deadline)
	}
	if err != nil {
		return nil, err
	}
	if chosen == resign {
		return nil, ErrResigned
	}
	move, err := t.accept(chosen)
	if err != nil {
		return nil, hint.With(fmt.Errorf("the engine's move %s is illegal: %w", text.Excerpt(string(chosen)), err),
			"check that it plays "+string(s.config.Game)+"; --verbose shows the exchange")
	}
	return move, nil
}

func (s *session) generate(t turn, deadline time.Time) (vertex, error) {
	if s.failure != nil {
		return "", s.failure
	}
	if err := s.show(t); err != nil {
		return "", err
	}
	left := time.Until(deadline)
	for _, command := range s.config.EachMove {
		if err := s.engine.tell(command.fill(
			"{colour}", string(t.mover),
			"{seconds}", fmt.Sprint(max(1, int64(left/time.Second))),
			"{milliseconds}", fmt.Sprint(max(1, left.Milliseconds())),
		)); err != nil {
			return "", err
		}
	}
	reply, err := s.engine.ask("genmove " + Command(t.mover))
	chosen := vertex(strings.ToLower(reply))
	s.plies = append(s.plies, ply{t.mover, chosen})
	return chosen, err
}

// show brings the engine's board to the position. It clears the board only if
// it must, so that the engine keeps what it has learnt.
func (s *session) show(t turn) error {
	if s.size != t.size {
		if err := s.engine.tell(Command(fmt.Sprint("boardsize ", t.size)), "clear_board"); err != nil {
			return err
		}
		s.size, s.plies = t.size, nil
	}
	if t.setBoard != "" {
		return s.engine.tell(t.setBoard)
	}
	if len(s.plies) > len(t.plies) || !slices.Equal(s.plies, t.plies[:len(s.plies)]) {
		if err := s.engine.tell("clear_board"); err != nil {
			return err
		}
		s.plies = nil
	}
	for _, p := range t.plies[len(s.plies):] {
		err := s.engine.tell(Command(fmt.Sprint("play ", p.colour, " ", p.vertex)))
		// Some engines must be told of a pass, and others have made it already.
		if _, refused := errors.AsType[refusal](err); err != nil && !(refused && p.vertex == pass) {
			return err
		}
		s.plies = append(s.plies, p)
	}
	return nil
}
