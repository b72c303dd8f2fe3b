package store

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"sync"

	"agon/league/bundle"
)

var compressors = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed)
	return w
}}

// A packable is stored as gzipped JSON.
type packable interface{ []string | bundle.Manifest }

func pack[T packable](value T) []byte {
	var packed bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	json.NewEncoder(w).Encode(value) // strings into memory cannot fail
	w.Close()
	return packed.Bytes()
}

func unpack[T packable](packed []byte) (value T, err error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		err = json.NewDecoder(r).Decode(&value)
	}
	return value, err
}
