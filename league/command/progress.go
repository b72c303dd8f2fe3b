package command

import (
	"fmt"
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

func newProgress(noun string, count int) progress {
	if count == 0 || !term.IsTerminal(unix.Stderr) {
		return progress{}
	}
	return progress{progressbar.NewOptions(count,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription(noun),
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

// A statusLine shows progress towards an end that is not known. On a terminal
// it is one line that changes, and elsewhere a note now and then.
type statusLine struct {
	terminal bool
	updates  int
}

// updatesPerNote keeps a log short.
const updatesPerNote = 50

func newStatusLine() *statusLine { return &statusLine{terminal: term.IsTerminal(unix.Stderr)} }

func (l *statusLine) show(status string) {
	if l.terminal {
		fmt.Fprint(os.Stderr, "\r", status, "\x1b[K")
	} else if l.updates > 0 && l.updates%updatesPerNote == 0 {
		notes(status)
	}
	l.updates++
}

func (l *statusLine) clear() {
	if l.terminal {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}

// note prints a message on a line of its own.
func (l *statusLine) note(message string) {
	l.clear()
	notes(message)
}
