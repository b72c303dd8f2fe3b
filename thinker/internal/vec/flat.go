package vec

import "unsafe"

// Flat returns the numbers of some rows as one vector, without a copy.
func Flat(rows []Row) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows)*Width)
}

// Numbers returns the fields of a model as one vector, without a copy. The
// model must consist of float32 alone.
func Numbers[Model any](m *Model) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(m)), unsafe.Sizeof(*m)/unsafe.Sizeof(float32(0)))
}
