package runnable

import (
	"bytes"
	"encoding/binary"
	"io"
)

// loader returns the dynamic loader that a 64-bit ELF program names, or "".
// Every bot links this package, and debug/elf would bring DWARF and zlib with it.
func loader(file io.ReaderAt) string {
	const interpreterKind = 3 // PT_INTERP
	var header struct {
		Magic            [5]byte
		_                [27]byte
		Segments         int64
		_                [14]byte
		EntrySize, Count uint16
	}
	var segment struct {
		Kind, _ uint32
		Offset  int64
	}
	at := func(offset int64) io.Reader { return io.NewSectionReader(file, offset, headBytes) }
	if binary.Read(at(0), binary.LittleEndian, &header) != nil || string(header.Magic[:]) != "\x7fELF\x02" {
		return ""
	}
	for i := range int64(header.Count) {
		if offset := header.Segments + i*int64(header.EntrySize); offset < 0 || binary.Read(at(offset), binary.LittleEndian, &segment) != nil {
			break
		}
		if segment.Kind == interpreterKind && segment.Offset >= 0 {
			name, _ := io.ReadAll(at(segment.Offset))
			name, _, _ = bytes.Cut(name, []byte{0})
			return string(name)
		}
	}
	return ""
}
