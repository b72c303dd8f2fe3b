package bundle_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"agon/league/bundle"
)

func TestShelfDropsWhatWasUnusedLongest(t *testing.T) {
	source, _ := bundle.NewCache(t.TempDir())
	dir := t.TempDir()
	cache, _ := bundle.NewCache(dir)
	var hashes []bundle.Hash
	for _, letter := range []string{"a", "b", "c", "d"} {
		hash, _ := source.Add([]byte(strings.Repeat(letter, 100)))
		hashes = append(hashes, hash)
	}
	var fetched []int
	cache.Fetch = func(ctx context.Context, hash bundle.Hash) (io.ReadCloser, error) {
		fetched = append(fetched, slices.Index(hashes, hash))
		return source.Open(ctx, hash)
	}
	shelf := bundle.NewShelf(cache, 2*300)
	hold := func(i int) func() {
		release, err := shelf.Hold(t.Context(), hashes[i:i+1])
		if err != nil {
			t.Fatal(err)
		}
		return release
	}

	defer hold(0)()
	for _, i := range []int{1, 2, 1, 3, 1, 0, 2} {
		hold(i)()
	}
	if want := []int{0, 1, 2, 3, 2}; !slices.Equal(fetched, want) {
		t.Errorf("fetched %v, want %v", fetched, want)
	}
	if kept, _ := os.ReadDir(filepath.Join(dir, "blobs")); len(kept) != 3 {
		t.Errorf("kept %d blobs, want 3", len(kept))
	}
	release, err := shelf.Hold(t.Context(), []bundle.Hash{".."})
	if release(); err == nil {
		t.Error(`".." was taken for a hash`)
	}
}
