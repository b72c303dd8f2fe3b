package board8

import "testing"

// eachKernel calls run under every set of kernels that this processor has.
func eachKernel(t testing.TB, run func(name string)) {
	has2, has512 := useAVX2, useAVX512
	defer func() { useAVX2, useAVX512 = has2, has512 }()
	useAVX2, useAVX512 = false, false
	run("portable")
	if useAVX2 = has2; has2 {
		run("AVX2")
	}
	if useAVX512 = has512; has512 {
		run("AVX-512")
	} else {
		t.Log("this processor cannot run the AVX-512 kernels")
	}
}
