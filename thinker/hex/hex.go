// Package hex chooses Hex moves by a tree search that a network guides, or else
// random playouts, with virtual connections and an exact solver.
//
// Its setup is a hex.Start packet. A position is hex.Position.Encode's bytes, and
// a move is a hex.Move packet.
package hex

import (
	"errors"
	"math/rand/v2"
	"runtime/debug"

	"agon/game/hex"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/hex/internal/mcts"
)

const (
	mib = 1 << 20
	// runtimeMiB is what Go itself maps, which a memory limit counts as well.
	runtimeMiB = 96
	// The tree gets half of what the limit leaves, within these bounds.
	minTreeMiB, maxTreeMiB = 1, 128
	// Garbage is collected only when the heap outgrows the tree by spareMiB, and a
	// MiB for each thread. Scanning a new tree would delay the first move.
	spareMiB = 20
)

// New prepares a thinker for the game that setup describes. Pass it to
// thinker.Takeover.
func New(setup thinker.Setup) (thinker.Func, error) {
	var packet hex.Packet
	copy(packet[:], setup.Data)
	message, _ := packet.Message()
	start, ok := message.(hex.Start)
	if !ok || hex.CheckSize(int(start.Size)) != nil {
		return nil, errors.New("the setup is not the start of a game")
	}
	if player, chosen, err := level.Load(hex.TopLevel); err != nil || chosen {
		return atLevel(player, int(start.Size)), err
	}
	memory := treeBytes(start.MemoryMiB)
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(int64(memory + (spareMiB+setup.Threads)*mib))
	e := newStrongestEngine(mcts.Options{Size: int(start.Size), Threads: setup.Threads, Memory: memory, Seed: rand.Uint64()})
	return e.answer, nil
}

func treeBytes(limitMiB uint32) int {
	return min(max((int(limitMiB)-runtimeMiB)/2, minTreeMiB), maxTreeMiB) * mib
}

func (e *engine) answer(request thinker.Request) ([]byte, error) {
	position, err := decode(request.Position)
	if err != nil {
		return nil, err
	}
	publish := func(move hex.Move) { request.Publish(encode(move)) }
	return encode(e.choose(position, request.Deadline, publish)), nil
}

// decode reads a position in which there is a move to make.
func decode(encoded []byte) (*hex.Position, error) {
	position, err := hex.Decode(encoded)
	if err != nil {
		return nil, err
	}
	if _, over := position.Winner(); over {
		return nil, errors.New("asked for a move after the end of the game")
	}
	return position, nil
}

func encode(move hex.Move) []byte {
	packet := move.Packet()
	return packet[:]
}
