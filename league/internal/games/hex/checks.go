package hex

import (
	"fmt"
	"time"

	"agon/game/hex"
	"agon/hub"
	hubhex "agon/hub/hex"
	"agon/internal/wire"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

func situations(s setup.Settings, _ gamedef.Deal) ([]gamedef.Situation, error) {
	game := func(size int) hub.Referee {
		settings := RefereeSettings(s)
		settings.Size = size
		return gamedef.Bind(hubhex.Play, settings)
	}
	const whole = hex.MaxSize * hex.MaxSize
	// Unless the user chose a size, a small board keeps most games short.
	small := 5
	if s.Size != defaultSize {
		small = int(s.Size)
	}
	all := gamedef.CommonSituations(2, game(small), newPartner(false, whole))
	all[0].Referee, all[1].Referee = game(int(s.Size)), game(int(s.Size))
	return append(all,
		gamedef.Situation{About: "the opponent swaps", Referee: game(small), Partner: newPartner(true, whole),
			Expect: "on MSG_SWAP, turn its first stone white where it lies, stay Black, and move"},
		gamedef.Situation{About: "a board of 2 by 2", Referee: game(2), Partner: newPartner(false, whole), Seat: 1,
			Overrides: []string{"size"}, Expect: "take the size from MSG_START"},
		gamedef.Situation{About: fmt.Sprintf("the largest board, %[1]d by %[1]d", hex.MaxSize), Referee: game(hex.MaxSize), Partner: newPartner(false, 3), Seat: 1,
			Overrides: []string{"size"}, Expect: "take the size from MSG_START, and accept MSG_END at any time"},
	), nil
}

// newPartner fills the board from its far corner, for at most so many moves.
// As White it may swap.
func newPartner(swaps bool, moves int) gamedef.Partner {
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
				move := chooseMove(position, swaps)
				position.Play(move)
				packet = move.Packet()
				conn.Write(packet[:], time.Time{})
			}
		}
	}
}

func chooseMove(position *hex.Position, swaps bool) hex.Move {
	move, size := hex.Move{Swap: true}, position.Size()
	for cell := size*size - 1; cell >= 0 && (move.Swap && !swaps || position.Check(move) != nil); cell-- {
		move = hex.Place(cell%size, cell/size)
	}
	return move
}

func describePackets(data []byte) (shown []string, rest []byte) {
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
