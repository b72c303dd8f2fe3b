//go:build !amd64

package network

// Fast reports whether this processor runs the network fast enough to search with it.
func Fast() bool { return false }

var run = runPortable
