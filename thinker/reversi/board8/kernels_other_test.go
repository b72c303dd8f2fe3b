//go:build !amd64

package board8

import "testing"

func eachKernel(_ testing.TB, run func(name string)) { run("portable") }
