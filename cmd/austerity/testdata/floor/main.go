// Floor is the least that a game between Go programs can cost. With one argument
// for each player, it starts a connector for each, and each of those starts a
// thinker. None of them does anything else.
package main

import (
	"os"
	"syscall"
)

func main() {
	for _, role := range os.Args[1:] {
		args := []string{os.Args[0]}
		if role != "thinker" {
			args = append(args, "thinker")
		}
		if _, err := syscall.ForkExec(os.Args[0], args, nil); err != nil {
			os.Exit(1)
		}
	}
	for range os.Args[1:] {
		syscall.Wait4(-1, nil, 0, nil)
	}
}
