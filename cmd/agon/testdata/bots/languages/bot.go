package main

import (
	"bufio"
	"fmt"
	"os"
)

func main() {
	for lines := bufio.NewScanner(os.Stdin); lines.Scan() && lines.Text() != "eog"; {
		if lines.Text() == "dowhat" {
			fmt.Println("wild")
		}
	}
}
