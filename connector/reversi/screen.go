package reversi

import (
	"fmt"
	"io"
)

// backlog exceeds the number of messages in the longest game.
const backlog = 1024

// A screen prints in the background, so that a paused terminal or a full pipe
// cannot cost a move.
type screen struct {
	queue chan string
	done  chan error
}

func newScreen(out io.Writer) *screen {
	s := &screen{queue: make(chan string, backlog), done: make(chan error, 1)}
	go func() {
		var err error
		for message := range s.queue {
			if err == nil {
				_, err = io.WriteString(out, message)
			}
		}
		s.done <- err
	}()
	return s
}

func (s *screen) printf(format string, args ...any) { s.queue <- fmt.Sprintf(format, args...) }

// close waits until everything has been printed.
func (s *screen) close() error {
	close(s.queue)
	if err := <-s.done; err != nil {
		return fmt.Errorf("cannot print the game: %w", err)
	}
	return nil
}
