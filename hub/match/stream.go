package match

import (
	"syscall"

	"agon/internal/wire"
)

// A channel is what a socket and a pair of pipes have in common.
type channel interface {
	wire.Stream
	syscall.Conn
	CloseWrite() error
}

// A seatStream tells when the referee has finished with a player. What the
// player does after that, such as passing a limit, is no part of the game.
type seatStream struct {
	channel
	finished func()
}

func (s seatStream) CloseWrite() error {
	s.finished()
	return s.channel.CloseWrite()
}

func (s seatStream) Close() error {
	s.finished()
	return s.channel.Close()
}
