package austerity

import (
	"errors"
	"os"
	"testing"
	"time"

	"agon/hub"
)

func TestPollingGrowsRareForASilentPlayer(t *testing.T) {
	child, err := hub.StartChild("cat")
	if err != nil {
		t.Fatal(err)
	}
	defer child.End(time.Time{})
	eager, buffer := &eagerChild{Child: child}, make([]byte, 16)
	polls := 0
	for range longestRest {
		if eager.rest == 0 {
			polls++
		}
		eager.SetReadDeadline(time.Now())
		if _, err := eager.Read(buffer); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatalf("a silent player gave %v", err)
		}
	}
	if polls != 8 {
		t.Errorf("the hub polled in %d of %d reads, want 8", polls, longestRest)
	}

	eager.rest = 0
	eager.SetReadDeadline(time.Time{})
	eager.Write([]byte("wild\n"))
	if n, err := eager.Read(buffer); string(buffer[:n]) != "wild\n" {
		t.Errorf("read %q, %v", buffer[:n], err)
	}
}
