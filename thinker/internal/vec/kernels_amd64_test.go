package vec

// eachKernel calls run under every set of kernels that this processor has.
func eachKernel(run func(name string)) {
	has2, has512 := useAVX2, useAVX512
	useAVX2, useAVX512 = false, false
	run("portable")
	if useAVX2 = has2; has2 {
		run("AVX2")
	}
	if useAVX512 = has512; has512 {
		run("AVX-512")
	}
}
