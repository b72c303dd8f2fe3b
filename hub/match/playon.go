package match

import (
	"io"
	"time"
)

// An emptySeat is the stream of a player that could not start, in a game that
// goes on without it. To the referee, that player has left.
type emptySeat struct{}

func (emptySeat) Read([]byte) (int, error)         { return 0, io.EOF }
func (emptySeat) Write([]byte) (int, error)        { return 0, io.ErrClosedPipe }
func (emptySeat) Close() error                     { return nil }
func (emptySeat) CloseWrite() error                { return nil }
func (emptySeat) SetReadDeadline(time.Time) error  { return nil }
func (emptySeat) SetWriteDeadline(time.Time) error { return nil }

// An endingStream ends its player when it is closed, so that one which is out
// of the game takes no processor time from those who play on.
type endingStream struct {
	settlingStream
	exitTime time.Duration // lets a player that is dying report its own status
}

func (s endingStream) Close() error {
	time.AfterFunc(s.exitTime, s.kept.Kill)
	return s.settlingStream.Close()
}
