package bundle

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// A Shelf bounds a cache that can fetch its blobs again, by removing those
// that have been unused for longest. Any goroutine may call Hold.
type Shelf struct {
	cache *Cache
	limit int64

	mu    sync.Mutex
	blobs map[Hash]*shelfEntry
	bytes int64
	clock int
}

type shelfEntry struct {
	bytes   int64
	holders int
	used    int // the clock at its last release
}

// NewShelf keeps the blobs that it is asked to hold within limit bytes. Each
// counts twice, since a bot is also kept unpacked.
func NewShelf(cache *Cache, limit int64) *Shelf {
	return &Shelf{cache: cache, limit: limit, blobs: map[Hash]*shelfEntry{}}
}

// Hold fetches the blobs that are missing, and keeps them all, beyond the limit
// if it must, until release. Call that even after an error.
func (s *Shelf) Hold(ctx context.Context, hashes []Hash) (release func(), err error) {
	s.mu.Lock()
	for _, hash := range hashes {
		if s.blobs[hash] == nil {
			s.blobs[hash] = &shelfEntry{}
		}
		s.blobs[hash].holders++
	}
	s.mu.Unlock()
	for _, hash := range hashes {
		if err = s.fetchAndCount(ctx, hash); err != nil {
			break
		}
	}
	return func() { s.release(hashes) }, err
}

func (s *Shelf) fetchAndCount(ctx context.Context, hash Hash) error {
	file, err := s.cache.Open(ctx, hash)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	blob := s.blobs[hash]
	s.bytes += 2*info.Size() - blob.bytes
	blob.bytes = 2 * info.Size()
	s.trim()
	return nil
}

func (s *Shelf) release(hashes []Hash) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clock++
	for _, hash := range hashes {
		blob := s.blobs[hash]
		blob.used = s.clock
		if blob.holders--; blob.holders == 0 && blob.bytes == 0 {
			delete(s.blobs, hash) // empty or never fetched; an invalid hash must not reach trim
		}
	}
	s.trim()
}

func (s *Shelf) trim() {
	if s.bytes <= s.limit {
		return
	}
	byAge := func(a, b Hash) int { return cmp.Compare(s.blobs[a].used, s.blobs[b].used) }
	for _, hash := range slices.SortedFunc(maps.Keys(s.blobs), byAge) {
		if blob := s.blobs[hash]; blob.holders == 0 && s.bytes > s.limit {
			os.RemoveAll(filepath.Join(s.cache.bots, string(hash)))
			os.Remove(filepath.Join(s.cache.blobs, string(hash)))
			s.bytes -= blob.bytes
			delete(s.blobs, hash)
		}
	}
}
