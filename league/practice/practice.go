// Package practice hosts the Reversi and Dice servers that students try their
// bots on, and records every finished game.
package practice

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"sync"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"agon/game/dice"
	"agon/game/reversi"
	"agon/hub"
	hubdice "agon/hub/dice"
	hubreversi "agon/hub/reversi"
	"agon/internal/settings"
	"agon/league/catalog"
	"agon/league/store"
)

// keptGames is how many closed games Find still knows.
const keptGames = 1000

// Options are the practice servers' variables.
type Options struct {
	MaxGames     settings.Count    `envconfig:"AGON_MAX_GAMES" default:"500" desc:"the most Reversi games open at once; one address may open half"`
	Expiry       settings.Duration `envconfig:"AGON_GAME_EXPIRY" default:"30m" desc:"how long a Reversi game stays open with no move"`
	MaxBots      settings.Count    `envconfig:"AGON_MAX_BOTS" default:"16" desc:"the most copies of our Reversi bot running at once"`
	ThinkTime    settings.Duration `envconfig:"AGON_THINK_TIME" default:"500ms" desc:"the most time that our bot spends on a move"`
	Protocol     settings.Count    `envconfig:"AGON_REVERSI_PROTOCOL" default:"1" desc:"the Reversi protocol's major version, 1 or 2"`
	Pace         settings.Duration `envconfig:"AGON_REVERSI_PACE" default:"20ms" desc:"the pause between lines that some clients cannot take in one read"`
	Reply        settings.Duration `envconfig:"AGON_REVERSI_REPLY" default:"5s" desc:"a Reversi client's time for every answer but a move"`
	Rejoin       settings.Duration `envconfig:"AGON_REVERSI_REJOIN" default:"1m" desc:"the time in which a dropped client may take its seat again"`
	DiceMoveTime settings.Duration `envconfig:"AGON_DICE_MOVE_TIME" default:"2s" desc:"a Dice bot's time for each answer"`
	DicePoints   settings.Count    `envconfig:"AGON_DICE_POINTS" default:"150" desc:"the number of points that wins a game of Dice"`
	DiceMaxConns settings.Count    `envconfig:"AGON_DICE_MAX_CONNECTIONS" default:"10000" desc:"the most Dice connections open at once"`
}

// Check names a variable whose value is out of range.
func (s Options) Check() error {
	switch {
	case s.MaxGames == 0:
		return errors.New("AGON_MAX_GAMES must be more than 0")
	case s.Expiry == 0:
		return errors.New("AGON_GAME_EXPIRY must be more than 0")
	case s.MaxBots < 2:
		return errors.New("AGON_MAX_BOTS must be at least 2, to fill a game")
	case s.Protocol != 1 && s.Protocol != 2:
		return fmt.Errorf("AGON_REVERSI_PROTOCOL is %d, but must be 1 or 2", s.Protocol)
	case s.Reply == 0:
		return errors.New("AGON_REVERSI_REPLY must be more than 0")
	case s.DiceMoveTime == 0:
		return errors.New("AGON_DICE_MOVE_TIME must be more than 0")
	case s.DicePoints > dice.MaxGoal:
		return fmt.Errorf("AGON_DICE_POINTS: %w", dice.CheckGoal(int(s.DicePoints)))
	case s.DiceMaxConns < 3:
		return errors.New("AGON_DICE_MAX_CONNECTIONS must be at least 3, to fill a table")
	}
	return nil
}

// Listeners are where the two servers accept players.
type Listeners struct {
	Reversi, Dice *net.TCPListener
}

// Servers are the running practice servers. Any goroutine may call their methods.
type Servers struct {
	Listeners
	ctx      context.Context
	options  Options
	log      *slog.Logger
	lobby    *hubreversi.Lobby
	recorder *recorder
	botSlots chan struct{} // holds a value for each bot that runs
	closed   *lru.Cache[reversi.GameID, *Game]
	expired  atomic.Int64
	work     sync.WaitGroup

	mu   sync.Mutex
	open map[reversi.GameID]*Game
}

// Start serves on the listeners until ctx is cancelled, and then closes them.
// Wait must follow.
func Start(ctx context.Context, set Options, listeners Listeners, db *store.Store, log *slog.Logger) (*Servers, error) {
	if err := set.Check(); err != nil {
		return nil, err
	}
	lobby, err := hubreversi.NewLobby(hubreversi.LobbyOptions{
		Protocol: reversi.Protocol(set.Protocol), ProtocolSetting: "AGON_REVERSI_PROTOCOL",
		Pace: time.Duration(set.Pace), ReplyTime: time.Duration(set.Reply),
		Rejoin: time.Duration(set.Rejoin), MaxGames: int(set.MaxGames), MaxConns: 2*int(set.MaxGames) + 500,
		Log: log.With("server", catalog.Reversi),
	})
	if err != nil {
		return nil, err
	}
	s := &Servers{
		Listeners: listeners, ctx: ctx, options: set, log: log, lobby: lobby, recorder: startRecorder(db, log),
		botSlots: make(chan struct{}, set.MaxBots), open: map[reversi.GameID]*Game{},
	}
	s.closed, _ = lru.New[reversi.GameID, *Game](keptGames) // fails only for a size below 1
	diceLobby := hubdice.Lobby{
		Settings: hubdice.Settings{Seed: rand.Uint64(), MoveTime: time.Duration(set.DiceMoveTime), Goal: int(set.DicePoints)},
		MaxConns: int(set.DiceMaxConns),
		Log:      log.With("server", catalog.Dice),
		Finished: func(names []string, result hub.Result) { s.recorder.add(catalog.Dice, names, result) },
	}
	s.work.Go(func() { lobby.Serve(ctx, listeners.Reversi) })
	s.work.Go(func() { diceLobby.Serve(ctx, listeners.Dice) })
	return s, nil
}

// Wait returns when the servers have stopped, our bots have ended and every
// finished game is stored.
func (s *Servers) Wait() {
	<-s.ctx.Done()
	// Create looks at the context under this lock, so no work begins after it.
	s.mu.Lock()
	open := len(s.open)
	s.mu.Unlock()
	s.log.Info("stopping", "open_games", open)
	s.work.Wait()
	s.recorder.stop()
}

// Stats count what the servers are doing and have done.
type Stats struct {
	OpenGames, Bots int64
	Expired         int64
	RecordedReversi int64
	RecordedDice    int64
	Unrecorded      int64 // finished, but the database failed or fell too far behind
}

// Stats returns the counts as they are now.
func (s *Servers) Stats() Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	return Stats{
		OpenGames: int64(len(s.open)), Bots: int64(len(s.botSlots)), Expired: s.expired.Load(),
		RecordedReversi: s.recorder.stored[catalog.Reversi].Load(), RecordedDice: s.recorder.stored[catalog.Dice].Load(),
		Unrecorded: s.recorder.lost.Load(),
	}
}
