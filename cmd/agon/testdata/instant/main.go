// Instant is a referee and a bot that answer at once, and a bare relay between
// them, for measuring what Agon adds to an ask.
//
//	instant                  a bot
//	instant referee          a referee, with the settings "asks" and "frames"
//	instant relay ASKS       plays one game, and prints its own CPU time in nanoseconds
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"syscall"
)

func main() {
	in := bufio.NewScanner(os.Stdin)
	switch {
	case len(os.Args) == 1:
		for in.Scan() {
			os.Stdout.WriteString("e4\n")
		}
	case os.Args[1] == "referee":
		referee(in)
	default:
		relay(os.Args[2])
	}
}

func referee(in *bufio.Scanner) {
	var start struct {
		Settings struct {
			Asks   int
			Frames bool
		}
	}
	in.Scan()
	if err := json.Unmarshal(in.Bytes(), &start); err != nil {
		log.Fatal(err)
	}
	for turn := range start.Settings.Asks {
		if start.Settings.Frames {
			fmt.Printf(`{"frame": {"text": "%080d", "caption": "turn %[1]d"}}`+"\n", turn)
		}
		fmt.Printf(`{"ask": {"%d": "your move in turn %d"}}`+"\n", turn%2, turn)
		if !in.Scan() {
			return
		}
	}
	fmt.Println(`{"end": {"scores": [0, 0]}}`)
}

type child struct {
	in  io.Writer
	out *bufio.Reader
}

func start(args ...string) child {
	cmd := exec.Command(os.Args[0], args...)
	in, _ := cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		log.Fatal(err)
	}
	return child{in, bufio.NewReader(out)}
}

func (c child) line() []byte {
	line, err := c.out.ReadSlice('\n')
	if err != nil {
		log.Fatal(err)
	}
	return line
}

// relay copies each line to the next bot and its answer back. It parses nothing and keeps no clock.
func relay(asks string) {
	rules, bots := start("referee"), []child{start(), start()}
	fmt.Fprintf(rules.in, `{"settings": {"asks": %s}}`+"\n", asks)
	for turn := 0; ; turn++ {
		line := rules.line()
		if line[2] == 'e' {
			break
		}
		bots[turn%2].in.Write(line)
		rules.in.Write(bots[turn%2].line())
	}
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	fmt.Println(usage.Utime.Nano() + usage.Stime.Nano())
}
