package queue

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"

	"agon/internal/cli"
)

// referees is a hash of all the source that decides a game. The Makefile sets it.
var referees string

// build returns what a run and a worker must have in common: other referees
// may rule differently, and another processor cannot run the bots. A program
// that was not built by make matches only its exact copies.
var build = sync.OnceValue(func() string {
	hash := referees
	if hash == "" {
		hash = hashExecutable()
	}
	return hash + " on " + runtime.GOARCH
})

func hashExecutable() string {
	hash := sha256.New()
	io.WriteString(hash, cli.Version()) // all there is to go by, if the file cannot be read
	if self, err := os.Open("/proc/self/exe"); err == nil {
		defer self.Close()
		io.Copy(hash, self)
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// checkBuild refuses an order from a run that would referee differently.
func checkBuild(o order) error {
	if o.Build == build() {
		return nil
	}
	theirs := fmt.Sprintf("Agon %.40s", o.Build) // as the first release says it
	if o.Version != "" {
		theirs = fmt.Sprintf("Agon %.60s with referees %.40s", o.Version, o.Build)
	}
	return fmt.Errorf("it is Agon %s with referees %s, and the run is %s", cli.Version(), build(), theirs)
}
