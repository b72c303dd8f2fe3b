// Package dice holds the rules, messages and game record of Dice, a race to 150
// points for three players with two dice.
//
// A player throws until it saves the turn's points or loses them to a double.
// The throw that brings its points to the goal wins at once.
package dice

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

const (
	// Players is the number of seats at a table.
	Players = 3
	// Goal is the number of points that wins, unless a game sets another.
	Goal = 150
	// MaxGoal is the highest goal. Good players reach it well within MaxRounds.
	MaxGoal = 1000
	// MaxRounds is how many turns each player gets before the game is void.
	MaxRounds = 100
	// Faces is the highest number on a die.
	Faces = 6
)

// Seat is a place at the table, counted from 0 in playing order.
type Seat int

// Next returns the seat that plays after s.
func (s Seat) Next() Seat { return (s + 1) % Players }

// Previous returns the seat that plays before s.
func (s Seat) Previous() Seat { return (s + Players - 1) % Players }

// Throw is the numbers on the two dice.
type Throw [2]uint8

// Double reports whether the throw loses the turn's points.
func (t Throw) Double() bool { return t[0] == t[1] }

// Sum returns what the throw adds to the turn, unless it is a double.
func (t Throw) Sum() int { return int(t[0]) + int(t[1]) }

func (t Throw) valid() bool {
	return min(t[0], t[1]) >= 1 && max(t[0], t[1]) <= Faces
}

// Position is the state of a game. The zero value is the start, with seat 0 to
// move. A copy is independent of its original.
type Position struct {
	saved   [Players]int
	unsaved int
	turns   int // finished so far
	last    Move
	goal    int // 0 for Goal
}

// Start returns the position before the first move of a game to the given goal,
// or to Goal if that is 0.
func Start(goal int) Position {
	if goal == Goal {
		return Position{}
	}
	return Position{goal: goal}
}

// CheckGoal returns an error unless a game can be played to so many points.
func CheckGoal(points int) error {
	if points < 1 || points > MaxGoal {
		return fmt.Errorf("the goal is %d points, but must be from 1 to %d", points, MaxGoal)
	}
	return nil
}

// Goal returns the number of points that wins.
func (p Position) Goal() int { return cmp.Or(p.goal, Goal) }

// Mover returns the seat whose turn it is, or the winner of a won game.
func (p Position) Mover() Seat { return Seat(p.turns % Players) }

// Round returns the current round, from 1 to MaxRounds.
func (p Position) Round() int { return min(p.turns/Players+1, MaxRounds) }

// Saved returns the points that seat can no longer lose.
func (p Position) Saved(seat Seat) int { return p.saved[seat] }

// LastThrow returns the dice that led to this position, unless a save did.
func (p Position) LastThrow() (throw Throw, thrown bool) { return p.last.Throw() }

// Unsaved returns the points that the mover has thrown in this turn.
func (p Position) Unsaved() int { return p.unsaved }

// Points returns seat's saved points plus, for the mover, the unsaved ones.
func (p Position) Points(seat Seat) int {
	if seat == p.Mover() {
		return p.saved[seat] + p.unsaved
	}
	return p.saved[seat]
}

// Winner returns the seat that has reached the goal, if one has.
func (p Position) Winner() (seat Seat, won bool) {
	return p.Mover(), p.Points(p.Mover()) >= p.Goal()
}

// Over reports whether somebody has won or the rounds have run out.
func (p Position) Over() bool {
	_, won := p.Winner()
	return won || p.turns >= MaxRounds*Players
}

// Play makes the mover's move. It leaves p unchanged and fails if the game is
// over or the dice are impossible.
func (p *Position) Play(move Move) error {
	throw, thrown := move.Throw()
	if p.Over() {
		return errors.New("the game is already over")
	}
	if thrown && !throw.valid() {
		return fmt.Errorf("dice cannot show %d and %d", throw[0], throw[1])
	}
	p.last = move
	if thrown && !throw.Double() {
		p.unsaved += throw.Sum()
		return nil
	}
	if !thrown {
		p.saved[p.Mover()] += p.unsaved
	}
	p.unsaved = 0
	p.turns++
	return nil
}

// String draws the race for a terminal: one bar a seat, with # for saved points
// and + for unsaved ones.
func (p Position) String() string {
	const width = 50
	var out strings.Builder
	fmt.Fprintf(&out, "Round %d\n", p.Round())
	for seat := range Seat(Players) {
		saved := p.Saved(seat) * width / p.Goal()
		all := min(p.Points(seat), p.Goal()) * width / p.Goal()
		bar := strings.Repeat("#", saved) + strings.Repeat("+", all-saved)
		marker := ' '
		if seat == p.Mover() {
			marker = '>'
		}
		fmt.Fprintf(&out, "%c seat %d |%-*s| %3d\n", marker, seat, width, bar, p.Points(seat))
	}
	return out.String()
}
