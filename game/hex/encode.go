package hex

import (
	"encoding/binary"
	"errors"
)

// MaxEncodedSize bounds the length of Encode's result.
const MaxEncodedSize = (MaxSize*MaxSize + 2) * binary.MaxVarintLen16

// Encode returns the position as bytes for Decode: varints that give the size,
// then each move, as 0 for a swap or 1 + y*size + x.
func (p *Position) Encode() []byte {
	data := binary.AppendUvarint(nil, uint64(p.size))
	for _, move := range p.moves {
		var code uint64
		if !move.Swap {
			code = 1 + uint64(move.Cell.Y)*uint64(p.size) + uint64(move.Cell.X)
		}
		data = binary.AppendUvarint(data, code)
	}
	return data
}

// Decode rebuilds a position from Encode's bytes, and checks every move.
func Decode(data []byte) (*Position, error) {
	size, data, err := nextNumber(data)
	if err != nil {
		return nil, err
	}
	p, err := NewPosition(size)
	if err != nil {
		return nil, err
	}
	for len(data) > 0 {
		var code int
		if code, data, err = nextNumber(data); err != nil {
			return nil, err
		}
		move := Move{Swap: true}
		if code > 0 {
			move = Place((code-1)%size, (code-1)/size)
		}
		if err := p.Play(move); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func nextNumber(data []byte) (number int, rest []byte, err error) {
	value, length := binary.Uvarint(data)
	if length <= 0 || value > MaxSize*MaxSize {
		return 0, nil, errors.New("encoded position holds a cut or oversized number")
	}
	return int(value), data[length:], nil
}
