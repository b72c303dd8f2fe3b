package testkit

// WithoutAVX512 is the GODEBUG under which the engines use AVX2, as they do on
// most lab machines.
const WithoutAVX512 = "cpu.avx512f=off"
