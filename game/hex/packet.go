package hex

import (
	"encoding/binary"
	"fmt"
)

// Packet is a message on the wire: eight big-endian words, of which the first
// is the type. Unused words are sent as zero and ignored on receipt.
type Packet [32]byte

// Message is a Start, a Move or an End.
type Message interface {
	// Packet encodes the message.
	Packet() Packet
}

// Start is MSG_START, the server's first message to each agent.
type Start struct {
	Player    Player // the receiver's colour
	Size      uint32 // cells along a side
	Seconds   uint32 // each agent's clock for the whole game
	Threads   uint32 // each agent's thread limit
	MemoryMiB uint32 // each agent's memory limit
}

// End is MSG_END, the server's last message to each agent.
type End struct{ Winner Player }

type packetType uint32

const (
	typeStart packetType = iota
	typeMove
	typeSwap
	typeEnd
)

const wordSize = 4

func pack(kind packetType, params ...uint32) Packet {
	var p Packet
	binary.BigEndian.PutUint32(p[:], uint32(kind))
	for i, param := range params {
		binary.BigEndian.PutUint32(p[(i+1)*wordSize:], param)
	}
	return p
}

func (p Packet) word(i int) uint32 { return binary.BigEndian.Uint32(p[i*wordSize:]) }

// Packet encodes MSG_START.
func (s Start) Packet() Packet {
	return pack(typeStart, uint32(s.Player), s.Size, s.Seconds, s.Threads, s.MemoryMiB)
}

// Packet encodes MSG_MOVE or MSG_SWAP.
func (m Move) Packet() Packet {
	if m.Swap {
		return pack(typeSwap)
	}
	return pack(typeMove, m.Cell.X, m.Cell.Y)
}

// Packet encodes MSG_END.
func (e End) Packet() Packet { return pack(typeEnd, uint32(e.Winner)) }

// Message decodes the packet. It fails on an unknown type or player, and leaves
// sizes and coordinates for a Position to judge.
func (p Packet) Message() (Message, error) {
	kind, player := packetType(p.word(0)), Player(p.word(1))
	switch {
	case kind == typeMove:
		return Move{Cell: Cell{p.word(1), p.word(2)}}, nil
	case kind == typeSwap:
		return Move{Swap: true}, nil
	case kind > typeEnd:
		return nil, p.unknownType()
	case player > White:
		return nil, fmt.Errorf("packet of type %d names player %d, not 0 or 1", kind, uint32(player))
	case kind == typeEnd:
		return End{player}, nil
	}
	return Start{player, p.word(2), p.word(3), p.word(4), p.word(5)}, nil
}

func (p Packet) unknownType() error {
	if packetType(binary.LittleEndian.Uint32(p[:])) <= typeEnd {
		return fmt.Errorf("unknown packet type %d, which looks little-endian: words are big-endian", p.word(0))
	}
	return fmt.Errorf("unknown packet type %d", p.word(0))
}
