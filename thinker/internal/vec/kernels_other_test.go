//go:build !amd64

package vec

func eachKernel(run func(name string)) { run("portable") }
