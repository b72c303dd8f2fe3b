package practice

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"iter"
	"net/netip"
	"slices"
	"sync"
	"time"

	"agon/game/reversi"
	hubreversi "agon/hub/reversi"
	"agon/league/catalog"
)

// What a visitor may be refused for.
var (
	ErrFull     = hubreversi.ErrFull
	ErrNotYours = errors.New("that seat is not yours")
)

// A Visitor is the secret by which one browser is known.
type Visitor string

func (v Visitor) is(other Visitor) bool { return sameSecret(string(v), string(other)) }

// An Invitation is the secret that hands a person's seat to another visitor, once.
type Invitation string

func sameSecret(a, b string) bool {
	return a != "" && subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1
}

// A Game is a Reversi game that a visitor created. Any goroutine may call its methods.
type Game struct {
	Kinds   [2]Kind // by reversi.Color
	table   *hubreversi.Table
	creator Visitor
	origin  netip.Prefix
	created time.Time
	closed  chan struct{}
	number  int // set before closed

	mu          sync.Mutex
	owners      [2]Visitor // of the persons' seats
	invitations [2]Invitation
}

// Create opens a game. Its persons' seats are the creator's until somebody
// accepts their invitations. Origin is the network that the request came from.
func (s *Servers) Create(plan Plan, creator Visitor, origin netip.Prefix) (*Game, error) {
	lobbyPlan, err := plan.forLobby()
	if err != nil {
		return nil, err
	}
	game := &Game{creator: creator, origin: origin, created: time.Now(), closed: make(chan struct{})}
	for c, seat := range plan.seats() {
		if game.Kinds[c] = seat.Kind; seat.Kind == Person {
			game.owners[c], game.invitations[c] = creator, Invitation(rand.Text())
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.checkRoomLocked(origin); err != nil {
		return nil, err
	}
	if game.table, err = s.lobby.Create(lobbyPlan); err != nil {
		return nil, err
	}
	s.open[game.ID()] = game
	s.work.Go(func() { s.host(game) })
	for c, seat := range plan.seats() {
		if seat.Kind == Bot {
			s.work.Go(func() { s.playHouse(game.table, reversi.Color(c), levelEnv(seat.Level)) })
		}
	}
	return game, nil
}

func (s *Servers) checkRoomLocked(origin netip.Prefix) error {
	if s.ctx.Err() != nil {
		return fmt.Errorf("%w: it is stopping", ErrFull)
	}
	share := (int(s.options.MaxGames) + 1) / 2
	held := 0
	for _, game := range s.open {
		if game.origin == origin {
			held++
		}
	}
	if held >= share {
		return fmt.Errorf("%w: %d from one address", ErrFull, share)
	}
	return nil
}

// host waits until a game ends or expires, and records it if it was finished.
func (s *Servers) host(game *Game) {
	defer close(game.closed)
	expiry := time.AfterFunc(time.Duration(s.options.Expiry), func() {
		s.expired.Add(1)
		s.log.Info("game expired", "game", game.ID())
		s.lobby.End(game.ID())
	})
	var view hubreversi.View
	for next := range game.table.Watch(s.ctx) {
		if len(next.Moves) > len(view.Moves) {
			expiry.Reset(time.Duration(s.options.Expiry))
		}
		view = next
	}
	expiry.Stop()
	s.close(game)
	// The game is now over or ended, so this waits only for its clients to be told.
	if result, err := game.table.Wait(context.WithoutCancel(s.ctx)); err == nil {
		game.number = <-s.recorder.add(catalog.Reversi, []string{view.Players[0].Name, view.Players[1].Name}, result)
	}
}

func (s *Servers) close(game *Game) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lobby.End(game.ID())
	delete(s.open, game.ID())
	s.closed.Add(game.ID(), game)
}

// Find returns a game that is open, or was until lately.
func (s *Servers) Find(id reversi.GameID) (*Game, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if game, ok := s.open[id]; ok {
		return game, true
	}
	return s.closed.Peek(id)
}

// Open lists the open games, newest first. An ID is enough to take a client's
// seat, so show a game only to those whom it concerns.
func (s *Servers) Open() []*Game {
	s.mu.Lock()
	defer s.mu.Unlock()
	var games []*Game
	for _, game := range s.open {
		games = append(games, game)
	}
	slices.SortFunc(games, func(a, b *Game) int { return b.created.Compare(a.created) })
	return games
}

// End gives a game up, unrecorded, unless it is over.
func (s *Servers) End(game *Game) { s.lobby.End(game.ID()) }

// ID returns what clients send to join the game.
func (g *Game) ID() reversi.GameID { return g.table.ID() }

// View returns the game as it is now.
func (g *Game) View() hubreversi.View { return g.table.View() }

// Watch is hub/reversi's Table.Watch.
func (g *Game) Watch(ctx context.Context) iter.Seq[hubreversi.View] { return g.table.Watch(ctx) }

// Closed is closed once the game has been recorded or given up.
func (g *Game) Closed() <-chan struct{} { return g.closed }

// Number returns the game's number among the recorded ones, or 0 while it has none.
func (g *Game) Number() int {
	select {
	case <-g.closed:
		return g.number
	default:
		return 0
	}
}

// CreatedBy reports whether the visitor created the game.
func (g *Game) CreatedBy(visitor Visitor) bool { return visitor.is(g.creator) }

// Seat reports whether the visitor plays side c, and if so returns the seat's
// invitation, unless that has been used.
func (g *Game) Seat(visitor Visitor, c reversi.Color) (invitation Invitation, plays bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !visitor.is(g.owners[c]) {
		return "", false
	}
	return g.invitations[c], true
}

// Accept gives the visitor the seat that the invitation is for.
func (g *Game) Accept(visitor Visitor, invitation Invitation) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	for c, offered := range g.invitations {
		if sameSecret(string(invitation), string(offered)) {
			g.owners[c], g.invitations[c] = visitor, ""
			return nil
		}
	}
	return fmt.Errorf("%w: the invitation is wrong or has been used", ErrNotYours)
}

// Move plays a square for the side to move, which must be the visitor's.
func (g *Game) Move(visitor Visitor, square reversi.Square) error {
	c := g.table.View().Position.ToMove
	if _, plays := g.Seat(visitor, c); !plays {
		return fmt.Errorf("it is %v's turn, and %w", c, ErrNotYours)
	}
	return g.table.Move(c, square)
}
