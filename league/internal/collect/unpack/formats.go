package unpack

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/bodgit/sevenzip"
	"github.com/nwaples/rardecode/v2"
	"github.com/ulikunitz/xz"
)

const (
	maxZipIndex   = 128 << 20 // archive/zip holds all of it in memory
	maxDictionary = 256 << 20
	zipEncrypted  = 0x1 // in an entry's flags
	zipBzip2      = 12  // as a method
)

// ErrNoArchive means that a file is in none of the formats that we read.
var ErrNoArchive = errors.New("it is no zip, tar, 7z or rar archive")

var errPassword = errors.New("it needs a password")

func startsWith(file io.ReaderAt, magic string) bool {
	start := make([]byte, len(magic))
	file.ReadAt(start, 0)
	return string(start) == magic
}

// IsZip reports whether ListZip is for this file.
func IsZip(file io.ReaderAt) bool {
	return startsWith(file, "PK\x03\x04") || startsWith(file, "PK\x05\x06")
}

// ListZip lists a zip, less its litter. The entries can be opened in any
// order and at once, for as long as the file is open.
func ListZip(file *os.File) ([]Entry, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	index := &rationed{file, maxZipIndex}
	archive, err := zip.NewReader(index, info.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("it is damaged or cut short: %w", err)
	}
	index.room = -1
	archive.RegisterDecompressor(zipBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	var entries []Entry
	for _, f := range archive.File {
		e := Entry{Name: plainName(f.Name), Mode: f.Mode(), Size: int64(min(f.UncompressedSize64, 1<<62)), Time: f.Modified, Open: f.Open}
		if len(f.Name) > 0 && f.Name[len(f.Name)-1] == '\\' {
			e.Mode |= fs.ModeDir
		}
		if f.Flags&zipEncrypted != 0 {
			e.Open = func() (io.ReadCloser, error) { return nil, errPassword }
		}
		entries = append(entries, e)
	}
	return withoutLitter(entries), nil
}

// rationed bounds what is read from a file, until room is set below zero.
type rationed struct {
	file io.ReaderAt
	room int64
}

func (r *rationed) ReadAt(p []byte, offset int64) (int, error) {
	if r.room >= 0 {
		if int64(len(p)) > r.room {
			return 0, fmt.Errorf("its index is larger than the limit of %d MiB", maxZipIndex>>20)
		}
		r.room -= int64(len(p))
	}
	return r.file.ReadAt(p, offset)
}

// Archive writes an archive's contents below the folder under. The format is
// told from the contents.
func (w *Writer) Archive(file *os.File, under string) (err error) {
	// One damaged archive must not end the run, whatever a decoder makes of it.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it is damaged: %v", cause)
		}
	}()
	var entries []Entry
	switch {
	case IsZip(file):
		entries, err = ListZip(file)
	case startsWith(file, "7z\xBC\xAF\x27\x1C"):
		entries, err = list7z(file)
	case startsWith(file, "Rar!\x1A\x07"):
		return w.rar(file, under)
	default:
		return w.Tar(file, under)
	}
	if err != nil {
		return err
	}
	return w.Entries(entries, under)
}

func list7z(file *os.File) ([]Entry, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	archive, err := sevenzip.NewReader(file, info.Size())
	if failure, ok := errors.AsType[*sevenzip.ReadError](err); ok && failure.Encrypted {
		return nil, errPassword
	} else if err != nil {
		return nil, fmt.Errorf("it is damaged or cut short: %w", err)
	}
	var entries []Entry
	var total uint64 // litter counts, since a solid archive is decoded through it
	for _, f := range archive.File {
		if total += min(f.UncompressedSize, 1<<62); total > uint64(Class.Bytes) {
			return nil, Submission.tooLarge()
		}
		entries = append(entries, Entry{Name: plainName(f.Name), Mode: f.Mode(), Size: int64(f.UncompressedSize), Time: f.Modified, Open: f.Open})
	}
	return withoutLitter(entries), nil
}

func (w *Writer) rar(file io.Reader, under string) error {
	archive, err := rardecode.NewReader(file, rardecode.MaxDictionarySize(maxDictionary))
	if err != nil {
		return err
	}
	return w.stream(archive, under, func() (Entry, error) {
		h, err := archive.Next()
		if err != nil {
			return Entry{}, err
		}
		if h.Encrypted {
			return Entry{}, errPassword
		}
		return Entry{Name: h.Name, Mode: h.Mode(), Size: h.UnPackedSize, Time: h.ModificationTime, Link: h.LinkTarget}, nil
	})
}

// Tar writes the contents of a tar, which may be compressed, below the folder under.
func (w *Writer) Tar(r io.Reader, under string) (err error) {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(6)
	switch r = buffered; {
	case bytes.HasPrefix(start, []byte("\x1F\x8B")):
		r, err = gzip.NewReader(buffered)
	case bytes.HasPrefix(start, []byte("BZh")):
		r = bzip2.NewReader(buffered)
	case bytes.HasPrefix(start, []byte("\xFD7zXZ\x00")):
		r, err = xz.NewReader(buffered)
	}
	if err != nil {
		return err
	}
	// Headers and litter are decoded too, although nothing is written for them.
	decoded := &io.LimitedReader{R: r, N: w.limits.Bytes * skipFactor}
	archive, first := tar.NewReader(decoded), true
	err = w.stream(archive, under, func() (Entry, error) {
		h, err := archive.Next()
		if first && (errors.Is(err, tar.ErrHeader) || errors.Is(err, io.ErrUnexpectedEOF)) {
			return Entry{}, ErrNoArchive
		}
		if first = false; err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return Entry{}, err
		}
		if h.Typeflag == tar.TypeXGlobalHeader {
			return Entry{}, nil
		}
		return Entry{Name: h.Name, Mode: h.FileInfo().Mode(), Size: h.Size, Time: h.ModTime, Link: h.Linkname}, nil
	})
	if decoded.N <= 0 {
		return w.limits.tooLarge()
	}
	return err
}

// stream writes an archive that can only be read in order: contents reads
// the entry that next returned last.
func (w *Writer) stream(contents io.Reader, under string, next func() (Entry, error)) error {
	skippable := w.limits.Bytes * skipFactor
	for range w.limits.Files * skipFactor {
		e, err := next()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
		if skippable -= max(0, e.Size); skippable < 0 {
			return w.limits.tooLarge()
		}
		e.Name, e.Open = plainName(e.Name), func() (io.ReadCloser, error) { return io.NopCloser(contents), nil }
		if e.Name == "" || IsLitter(e.Name) {
			continue
		}
		if err := w.write(e, under); err != nil {
			return err
		}
	}
	return w.limits.tooMany()
}
