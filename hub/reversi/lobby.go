package reversi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"agon/game/reversi"
	"agon/internal/daemon"
	"agon/internal/tcp"
)

// A lobby's limits unless it is given others.
const (
	DefaultMaxGames = 1000
	DefaultMaxConns = 2500
)

// ErrFull means that a lobby holds as many games as it may.
var ErrFull = errors.New("the server holds as many games as it may")

// LobbyOptions apply to every game of a lobby.
type LobbyOptions struct {
	Protocol        reversi.Protocol // as in Settings
	ProtocolSetting string           // as in Settings
	Pace, ReplyTime time.Duration    // as in Settings
	// Rejoin is how long the seat of a client that hung up or was refused is
	// kept for it, before its side forfeits. Zero means not at all. A side
	// that has had no opponent yet forfeits nothing.
	Rejoin   time.Duration
	MaxGames int          // by default DefaultMaxGames
	MaxConns int          // by default DefaultMaxConns
	Log      *slog.Logger // by default none
}

// A Lobby hosts games that clients join by ID. Any goroutine may call its methods.
type Lobby struct {
	options LobbyOptions
	dialect dialect

	mu     sync.Mutex
	tables map[reversi.GameID]*Table
}

// NewLobby returns a lobby with no games.
func NewLobby(options LobbyOptions) (*Lobby, error) {
	d, err := newDialect(options.Protocol, options.ProtocolSetting, options.Pace, options.ReplyTime)
	if err != nil {
		return nil, err
	}
	options.MaxGames = cmp.Or(options.MaxGames, DefaultMaxGames)
	options.MaxConns = cmp.Or(options.MaxConns, DefaultMaxConns)
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	return &Lobby{options: options, dialect: d, tables: map[reversi.GameID]*Table{}}, nil
}

// Create opens a game. It counts against MaxGames until End, even when it is
// over. A side moves as soon as it is its turn, whether or not the other is there.
func (l *Lobby) Create(plan Plan) (*Table, error) {
	table, err := newTable(plan, l.dialect, l.options.Rejoin)
	if err != nil {
		return nil, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tables[table.ID()] != nil {
		return nil, fmt.Errorf("a game with the ID %s exists already", table.ID())
	}
	if len(l.tables) >= l.options.MaxGames {
		return nil, fmt.Errorf("%w: %d", ErrFull, l.options.MaxGames)
	}
	l.tables[table.ID()] = table
	return table, nil
}

// Find returns the game with the given ID.
func (l *Lobby) Find(id reversi.GameID) (*Table, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	table, ok := l.tables[id]
	return table, ok
}

// End forgets a game, if there is one with that ID. Unless it is over, its
// stage becomes Ended and its clients are turned out.
func (l *Lobby) End(id reversi.GameID) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if table, ok := l.tables[id]; ok {
		delete(l.tables, id)
		table.end()
	}
}

// Serve accepts clients until ctx is cancelled. It then closes listener, turns
// the clients out without blame, and returns when they are gone.
func (l *Lobby) Serve(ctx context.Context, listener *net.TCPListener) {
	defer daemon.Watch("the Reversi lobby", l.probe)()
	full := fmt.Sprintf("The server is full: its limit on connections is %d", l.options.MaxConns)
	tcp.Server{
		MaxConns: l.options.MaxConns,
		Full:     frame(reversi.RefusalLine(full)),
		Log:      l.options.Log,
		Handle:   func(conn net.Conn) { l.handle(ctx, conn) },
	}.Serve(ctx, listener)
}

// probe takes the lobby's lock and each table's.
func (l *Lobby) probe() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, table := range l.tables {
		table.View()
	}
}

func (l *Lobby) handle(ctx context.Context, conn net.Conn) {
	log := l.options.Log.With("client", conn.RemoteAddr())
	client := newSession(ctx, conn, l.dialect)
	fault := client.run(seating{table: l.Find, sides: (*Table).openSides}, func() {
		log = log.With("game", client.table.ID(), "side", client.color.String())
		log.Info("client joined")
	})
	if fault != nil {
		log.Warn("client dropped", "fault", fault.Kind, "cause", fault.Reason)
	}
}
