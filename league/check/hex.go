package check

import (
	"fmt"
	"time"

	"agon/game/hex"
	"agon/hub"
	hubhex "agon/hub/hex"
	"agon/internal/wire"
	"agon/league/catalog"
)

func hexSituations(s catalog.Settings) ([]situation, error) {
	game := func(size int) hub.Referee {
		settings := catalog.HexSettings(s)
		settings.Size = size
		return catalog.Bind(hubhex.Play, settings)
	}
	const whole = hex.MaxSize * hex.MaxSize
	all := everyGame(2, game(5), hexPartner(false, whole))
	all[0].referee, all[1].referee = game(11), game(11)
	return append(all,
		situation{about: "the opponent swaps", referee: game(5), partner: hexPartner(true, whole),
			expect: "on MSG_SWAP, turn its first stone white where it lies, stay Black, and move"},
		situation{about: "a board of 2 by 2", referee: game(2), partner: hexPartner(false, whole), seat: 1,
			expect: "take the size from MSG_START"},
		situation{about: fmt.Sprintf("the largest board, %[1]d by %[1]d", hex.MaxSize), referee: game(hex.MaxSize), partner: hexPartner(false, 3), seat: 1,
			expect: "take the size from MSG_START, and accept MSG_END at any time"},
	), nil
}

// hexPartner fills the board from its far corner, for at most so many moves.
// As White it may swap.
func hexPartner(swaps bool, moves int) partner {
	return func(conn *wire.Conn, seat int) {
		var position *hex.Position
		for range moves + 1 {
			var packet hex.Packet
			if _, err := conn.ReadFull(packet[:], time.Time{}); err != nil {
				return
			}
			message, _ := packet.Message()
			switch message := message.(type) {
			case hex.Start:
				position, _ = hex.NewPosition(int(message.Size))
			case hex.Move:
				position.Play(message)
			default:
				return
			}
			if position.Turn() == hex.Player(seat) {
				move := hexMove(position, swaps)
				position.Play(move)
				packet = move.Packet()
				conn.Write(packet[:], time.Time{})
			}
		}
	}
}

func hexMove(position *hex.Position, swaps bool) hex.Move {
	move, size := hex.Move{Swap: true}, position.Size()
	for cell := size*size - 1; cell >= 0 && (move.Swap && !swaps || position.Check(move) != nil); cell-- {
		move = hex.Place(cell%size, cell/size)
	}
	return move
}

func hexLines(data []byte) (shown []string, rest []byte) {
	for ; len(data) >= len(hex.Packet{}); data = data[len(hex.Packet{}):] {
		shown = append(shown, describePacket(hex.Packet(data)))
	}
	return shown, data
}

func describePacket(packet hex.Packet) string {
	message, _ := packet.Message()
	switch m := message.(type) {
	case hex.Start:
		return fmt.Sprintf("MSG_START player=%d board_size=%d game_secs=%d thread_limit=%d mem_limit_mib=%d", m.Player, m.Size, m.Seconds, m.Threads, m.MemoryMiB)
	case hex.End:
		return fmt.Sprintf("MSG_END winner=%d", m.Winner)
	case hex.Move:
		if m.Swap {
			return "MSG_SWAP"
		}
		return fmt.Sprintf("MSG_MOVE x=%d y=%d", m.Cell.X, m.Cell.Y)
	}
	return fmt.Sprintf("% x", packet[:])
}
