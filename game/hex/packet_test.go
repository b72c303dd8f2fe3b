package hex

import (
	"strings"
	"testing"
)

func TestPacketsOnTheWire(t *testing.T) {
	for message, want := range map[Message]Packet{
		Start{White, 11, 300, 4, 1024}: {7: 1, 11: 11, 14: 1, 15: 44, 19: 4, 22: 4},
		Place(2, 258):                  {3: 1, 7: 2, 10: 1, 11: 2},
		swap:                           {3: 2},
		End{White}:                     {3: 3, 7: 1},
	} {
		if got := message.Packet(); got != want {
			t.Errorf("%+v encodes as %v", message, got)
		}
		want[31] = 0xff
		if got, err := want.Message(); got != message || err != nil {
			t.Errorf("%+v with dirty padding decodes as %+v, %v", message, got, err)
		}
	}
}

func TestBadPackets(t *testing.T) {
	for cause, packet := range map[string]Packet{
		"unknown packet type 4": {3: 4},
		"looks little-endian":   {0: 1},
		"names player 2":        {3: 3, 7: 2},
	} {
		if _, err := packet.Message(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func FuzzPacket(f *testing.F) {
	f.Add([]byte{0, 0, 0, 1, 0, 0, 0, 5})
	f.Add([]byte{0, 0, 0, 2, 9})
	f.Fuzz(func(t *testing.T, data []byte) {
		var packet Packet
		copy(packet[:], data)
		message, err := packet.Message()
		if err != nil {
			return
		}
		if again, err := message.Packet().Message(); again != message || err != nil {
			t.Errorf("%+v comes back as %+v, %v", message, again, err)
		}
	})
}

func FuzzMoveText(f *testing.F) {
	for _, seed := range []string{"3,4", "swap", "4294967296,0", "1,", ""} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var move, again Move
		if move.UnmarshalText(text) != nil {
			return
		}
		written, _ := move.MarshalText()
		if err := again.UnmarshalText(written); again != move || err != nil {
			t.Errorf("%q comes back as %v, %v", text, again, err)
		}
	})
}
