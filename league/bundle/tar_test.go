package bundle

import (
	"archive/tar"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"agon/internal/testkit"
)

func newTestCache(t testing.TB) *Cache {
	cache, err := NewCache(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return cache
}

func TestHashFollowsContentsAlone(t *testing.T) {
	cache, dir := newTestCache(t), t.TempDir()
	run := testkit.File(t, dir, "run", "#!/bin/sh\n")
	testkit.File(t, dir, "lib/data", "one")
	hash := func() Hash {
		hash, err := cache.AddBot(dir)
		if err != nil {
			t.Fatal(err)
		}
		return hash
	}
	first := hash()
	os.Chtimes(run, time.Time{}, time.Unix(1, 0))
	testkit.File(t, dir, ".git/HEAD", "ref")
	if hash() != first {
		t.Error("a time or .git changed the hash")
	}
	testkit.File(t, dir, "lib/data", "two")
	if hash() == first {
		t.Error("new contents kept the hash")
	}
	copied, err := cache.Unpacked(t.Context(), first)
	data, _ := os.ReadFile(filepath.Join(copied, "lib/data"))
	if info, _ := os.Stat(filepath.Join(copied, "run")); err != nil || string(data) != "one" || info.Mode() != 0o755 {
		t.Errorf("the copy holds %q: %v", data, err)
	}
}

func TestPublicCopyLeavesPrivateFilesOut(t *testing.T) {
	cache, dir := newTestCache(t), t.TempDir()
	for name, mode := range map[string]os.FileMode{"agent": 0o700, "book": 0o644, "marks": 0o600} {
		os.Chmod(testkit.File(t, dir, name, ""), mode)
	}
	hash, _ := cache.AddPublic(dir, "agent")
	copied, err := cache.Unpacked(t.Context(), hash)
	if files, _ := os.ReadDir(copied); err != nil || fmt.Sprint(files) != "[- agent - book]" {
		t.Errorf("%v, %v", files, err)
	}
}

func TestCacheInsideABotIsLeftOut(t *testing.T) {
	dir := t.TempDir()
	testkit.File(t, dir, "run", "#!/bin/sh\n")
	want, _ := newTestCache(t).AddBot(dir)
	inside, _ := NewCache(filepath.Join(dir, "cache"))
	if got, err := inside.AddBot(dir); err != nil || got != want {
		t.Errorf("hash %s, %v; want %s", got, err, want)
	}
}

func archiveOf(headers ...tar.Header) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for _, header := range headers {
		w.WriteHeader(&header)
	}
	w.Close()
	return b.Bytes()
}

func TestUnpackingStaysInside(t *testing.T) {
	outside := t.TempDir()
	link := tar.Header{Typeflag: tar.TypeSymlink, Name: "link", Linkname: outside}
	for name, headers := range map[string][]tar.Header{
		"dots":           {{Name: "../escaped"}},
		"absolute":       {{Name: outside + "/escaped"}},
		"through a link": {link, {Name: "link/escaped"}},
		"onto a link":    {{Typeflag: tar.TypeSymlink, Name: "link", Linkname: outside + "/escaped"}, {Name: "link"}},
		"hard link":      {{Typeflag: tar.TypeLink, Name: "link", Linkname: outside}},
		"device":         {{Typeflag: tar.TypeChar, Name: "null"}},
	} {
		dir := filepath.Join(outside, "bot")
		os.Mkdir(dir, 0o755)
		err := unpack(bytes.NewReader(archiveOf(headers...)), dir)
		os.RemoveAll(dir)
		if left, _ := os.ReadDir(outside); err == nil || len(left) > 0 {
			t.Errorf("%s: error %v, outside: %v", name, err, left)
		}
	}
}

func TestFetchedBlobIsChecked(t *testing.T) {
	hash, _ := newTestCache(t).Add([]byte("deck"))
	for _, sent := range []string{"deck", "another"} {
		cache := newTestCache(t)
		cache.Fetch = func(context.Context, Hash) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(sent)), nil }
		if data, err := cache.Read(t.Context(), hash); (err == nil) != (sent == "deck") || err == nil && string(data) != sent {
			t.Errorf("%s: %q, %v", sent, data, err)
		}
	}
	if _, err := newTestCache(t).Read(t.Context(), "../../etc/passwd"); err == nil {
		t.Error("a path was taken for a hash")
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add(archiveOf(tar.Header{Typeflag: tar.TypeSymlink, Name: "up", Linkname: ".."}, tar.Header{Name: "up/x"}))
	f.Fuzz(func(t *testing.T, data []byte) {
		parent := t.TempDir()
		os.Mkdir(filepath.Join(parent, "bot"), 0o755)
		unpack(bytes.NewReader(data), filepath.Join(parent, "bot"))
		if entries, _ := os.ReadDir(parent); len(entries) != 1 {
			t.Errorf("unpacking made %v", entries)
		}
	})
}
