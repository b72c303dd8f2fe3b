// Package bundle keeps bots, decks and maps by the hash of their contents. A
// tournament plays these copies, so that a file that changes during a run
// cannot mix results, and so that they can travel between machines.
package bundle

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sync/singleflight"
)

// MaxBytes is the size of the largest blob, and so of the largest bot.
const MaxBytes = 512 << 20

// A Hash names a blob: its SHA-256, in hexadecimal.
type Hash string

// Short is enough of the hash for a person to tell versions apart.
func (h Hash) Short() string { return fmt.Sprintf("%.12s", h) }

func (h Hash) check() error {
	if sum, err := hex.DecodeString(string(h)); err != nil || len(sum) != sha256.Size {
		return fmt.Errorf("%.80q is not a hash", h)
	}
	return nil
}

// A Cache is a folder of blobs and of the bots unpacked from them. Any
// goroutine may call its methods.
type Cache struct {
	// Fetch, if set, supplies a blob that the cache lacks. What it returns
	// is checked against the hash.
	Fetch func(context.Context, Hash) (io.ReadCloser, error)

	blobs, bots string
	flights     singleflight.Group
}

// NewCache keeps its files below dir, and uses those that are there already.
func NewCache(dir string) (*Cache, error) {
	c := &Cache{blobs: filepath.Join(dir, "blobs"), bots: filepath.Join(dir, "bots")}
	// A bot's own uid must pass through bots, whatever the umask.
	return c, errors.Join(os.MkdirAll(c.blobs, 0o700), os.MkdirAll(c.bots, 0o711), os.Chmod(c.bots, 0o711))
}

// Add stores data.
func (c *Cache) Add(data []byte) (Hash, error) { return c.addFrom(bytes.NewReader(data)) }

func (c *Cache) addFrom(r io.Reader) (Hash, error) {
	return c.add(func(w io.Writer) error {
		_, err := io.Copy(w, r)
		return err
	})
}

func (c *Cache) add(write func(io.Writer) error) (Hash, error) {
	file, err := os.CreateTemp(c.blobs, "new-")
	if err != nil {
		return "", err
	}
	defer os.Remove(file.Name())
	sum := sha256.New()
	if err := errors.Join(write(&limitedWriter{io.MultiWriter(sum, file), MaxBytes}), file.Close()); err != nil {
		return "", err
	}
	hash := Hash(hex.EncodeToString(sum.Sum(nil)))
	return hash, os.Rename(file.Name(), filepath.Join(c.blobs, string(hash)))
}

var errTooLarge = fmt.Errorf("larger than the limit of %d MiB", MaxBytes>>20)

type limitedWriter struct {
	w    io.Writer
	room int
}

func (c *limitedWriter) Write(b []byte) (int, error) {
	if c.room -= len(b); c.room < 0 {
		return 0, errTooLarge
	}
	return c.w.Write(b)
}

// Open returns a blob, which it fetches first if it must.
func (c *Cache) Open(ctx context.Context, hash Hash) (*os.File, error) {
	if err := hash.check(); err != nil {
		return nil, err
	}
	path := filepath.Join(c.blobs, string(hash))
	if c.Fetch != nil {
		if err := c.once(path, func() error { return c.fetch(ctx, hash) }); err != nil {
			return nil, fmt.Errorf("cannot fetch %.12s: %w", hash, err)
		}
	}
	return os.Open(path)
}

// once calls create if path does not exist, and shares that call among the
// goroutines that want it at the same time.
func (c *Cache) once(path string, create func() error) error {
	_, err, _ := c.flights.Do(path, func() (any, error) {
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		return nil, create()
	})
	return err
}

func (c *Cache) fetch(ctx context.Context, hash Hash) error {
	source, err := c.Fetch(ctx, hash)
	if err != nil {
		return err
	}
	defer source.Close()
	got, err := c.addFrom(source)
	if err == nil && got != hash {
		err = errors.New("its contents do not match its hash")
	}
	return err
}

// Read returns a blob's bytes.
func (c *Cache) Read(ctx context.Context, hash Hash) ([]byte, error) {
	file, err := c.Open(ctx, hash)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}

// Unpacked returns the folder that holds the files of a blob from AddBot.
func (c *Cache) Unpacked(ctx context.Context, hash Hash) (string, error) {
	if err := hash.check(); err != nil {
		return "", err
	}
	dir := filepath.Join(c.bots, string(hash))
	return dir, c.once(dir, func() error {
		blob, err := c.Open(ctx, hash)
		if err != nil {
			return err
		}
		defer blob.Close()
		staging, err := os.MkdirTemp(c.bots, "new-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(staging)
		if err := unpack(blob, staging); err != nil {
			return fmt.Errorf("cannot unpack %.12s: %w", hash, err)
		}
		return os.Rename(staging, dir)
	})
}
