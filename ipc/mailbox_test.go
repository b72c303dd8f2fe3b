package ipc

import (
	"testing"
	"time"
)

func TestHalfWrittenPositionIsNotRead(t *testing.T) {
	box, file, err := createMailbox([]byte("setup"), 8)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	view, err := openMailbox(int(file.Fd()))
	if err != nil {
		t.Fatal(err)
	}
	ticket, _ := box.write([]byte("position"), time.Now())
	if request, whole := view.read(nil); !whole || request.Ticket != ticket || string(request.Position) != "position" || string(view.setup()) != "setup" {
		t.Errorf("%+v, %v", request, whole)
	}
	box.sequence.Add(1) // as the next write begins
	if _, whole := view.read(nil); whole {
		t.Error("a position was read while it was being written")
	}
}

func FuzzReply(f *testing.F) {
	f.Add(Reply{7, true, []byte("move")}.appendTo(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		if reply, size, err := parseReply(data); err == nil && size > 0 && string(reply.appendTo(nil)) != string(data[:size]) {
			t.Errorf("%q became %+v", data, reply)
		}
	})
}
