package ipc

import (
	"encoding/binary"
	"errors"
)

// MaxMove is the most bytes that a thinker's move may hold.
const MaxMove = 4 << 20

// A Reply is a move on its way from the thinker to the connector.
type Reply struct {
	Ticket Ticket
	Final  bool // false for a best move so far
	Move   []byte
}

// On the pipe a reply is its ticket, its move's length, 1 if final, and the move.
const replyHeaderSize = 8 + 4 + 1

func (r Reply) appendTo(b []byte) []byte {
	b = binary.NativeEndian.AppendUint64(b, uint64(r.Ticket))
	b = binary.NativeEndian.AppendUint32(b, uint32(len(r.Move)))
	final := byte(0)
	if r.Final {
		final = 1
	}
	return append(append(b, final), r.Move...)
}

// parseReply returns the first reply in data and its size, which is 0 while
// the reply is incomplete.
func parseReply(data []byte) (Reply, int, error) {
	if len(data) < replyHeaderSize {
		return Reply{}, 0, nil
	}
	length := binary.NativeEndian.Uint32(data[8:])
	if length > MaxMove || data[12] > 1 {
		return Reply{}, 0, errors.New("the thinker sent a damaged reply")
	}
	size := replyHeaderSize + int(length)
	if len(data) < size {
		return Reply{}, 0, nil
	}
	move := append([]byte{}, data[replyHeaderSize:size]...)
	return Reply{Ticket(binary.NativeEndian.Uint64(data)), data[12] == 1, move}, size, nil
}
