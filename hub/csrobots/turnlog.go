package csrobots

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	game "agon/game/csrobots"
	"agon/internal/hint"
)

// A turnLog writes the state after every turn to a file. When it is full or
// cannot be written it says so once and stops, and the game goes on.
type turnLog struct {
	file *os.File // nil when there is no log, or no longer
	room int64    // bytes
	log  *slog.Logger
}

// createTurnLog empties the file at path, unless it is one of the scenario's.
func createTurnLog(path, board string) (*os.File, error) {
	if path == "" {
		return nil, nil
	}
	if existing, err := os.Stat(path); err == nil {
		for _, input := range []string{board, board + game.ItemsSuffix} {
			if info, err := os.Stat(input); err == nil && os.SameFile(existing, info) {
				return nil, hint.With(fmt.Errorf("the turn log would overwrite %s", input), "give -logfile another name")
			}
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, hint.With(fmt.Errorf("cannot write the turn log: %w", err), "give -logfile a file in a folder that you may write to")
	}
	return file, nil
}

func (l *turnLog) write(g *game.Game) {
	if l.file == nil {
		return
	}
	entry := g.LogEntry()
	err := errors.New("it has reached AGON_CSROBOTS_LOG_MIB")
	if l.room -= int64(len(entry)); l.room >= 0 {
		_, err = l.file.WriteString(entry)
	}
	if err != nil {
		l.log.Warn("the turn log stops here", "turn", g.Turn(), "cause", err)
		l.file = nil
	}
}
