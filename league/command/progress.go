package command

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// progress is a bar on stderr, with the time left. It shows only on a terminal.
type progress struct {
	bar *progressbar.ProgressBar
}

func newProgress(games int) progress {
	if games == 0 || !term.IsTerminal(unix.Stderr) {
		return progress{}
	}
	return progress{progressbar.NewOptions(games,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription("games"),
		progressbar.OptionShowCount(),
		progressbar.OptionSetWidth(30),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)}
}

func (p progress) advance() {
	if p.bar != nil {
		p.bar.Add(1)
	}
}

func (p progress) clear() {
	if p.bar != nil {
		p.bar.Clear()
	}
}

// note prints a message on a line of its own.
func (p progress) note(message string) {
	p.clear()
	notes(message)
}
