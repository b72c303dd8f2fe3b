package bundle

import (
	"archive/tar"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// MaxFiles is the most files and folders that one bot may hold.
const MaxFiles = 50_000

// ErrUnfit marks a failure to store a bot that lies with the bot's own files.
var ErrUnfit = errors.New("it cannot be copied")

var (
	errTooMany = fmt.Errorf("more than the limit of %d files", MaxFiles)
	errSpecial = errors.New("neither a file nor a folder")
)

// AddBot stores a file, or all that is in a folder, as a tar archive. Its hash
// depends on names, contents and what is executable, but not on times or
// owners. Links inside a folder stay links, and litter is left out. A relative
// link to something outside is made absolute, since the copy lies elsewhere.
func (c *Cache) AddBot(path string) (Hash, error) {
	return c.addBot(path, readAnchored, func(name string, _ fs.FileInfo) bool { return !IsLitter(name) })
}

// AddLittered is like AddBot, but leaves out only .git. That gives the hash by
// which a database of schema 1 knows the bot.
func (c *Cache) AddLittered(path string) (Hash, error) {
	return c.addBot(path, readAsItIs, func(name string, _ fs.FileInfo) bool { return filepath.Base(name) != ".git" })
}

// AddPublic is like AddBot for a folder that may hold more than a bot. Beside
// the named program, it stores only what every user may read.
func (c *Cache) AddPublic(dir, program string) (Hash, error) {
	return c.addBot(dir, readAnchored, func(name string, info fs.FileInfo) bool { return name == program || info.Mode()&0o004 != 0 })
}

// A picker says whether to store a folder's entry.
type picker func(name string, info fs.FileInfo) bool

// A linkReader returns the target to store for the link of that name in dir.
type linkReader func(dir, name string) (string, error)

func readAsItIs(dir, name string) (string, error) { return os.Readlink(filepath.Join(dir, name)) }

func readAnchored(dir, name string) (string, error) {
	target, err := readAsItIs(dir, name)
	if fromTop := filepath.Join(filepath.Dir(name), target); err == nil && !filepath.IsAbs(target) && !filepath.IsLocal(fromTop) {
		if _, missing := os.Stat(filepath.Join(dir, name)); missing == nil {
			target = filepath.Join(dir, fromTop)
		}
	}
	return target, err
}

func (c *Cache) addBot(path string, readLink linkReader, pick picker) (Hash, error) {
	// If the temporary folder lies inside the bot, the cache must not copy itself.
	own, err := os.Stat(filepath.Dir(c.blobs))
	if err != nil {
		return "", err
	}
	return c.add(func(w io.Writer) error {
		archive := tar.NewWriter(w)
		info, err := os.Stat(path)
		switch {
		case err != nil:
		case info.IsDir():
			err = packFolder(archive, path, readLink, func(name string, info fs.FileInfo) bool { return !os.SameFile(info, own) && pick(name, info) })
		case info.Mode().IsRegular():
			err = packFile(archive, path, filepath.Base(path), info)
		default:
			err = errSpecial
		}
		for _, unfit := range []error{fs.ErrPermission, fs.ErrNotExist, syscall.ELOOP, errSpecial, errTooLarge, errTooMany} {
			if errors.Is(err, unfit) {
				return fmt.Errorf("%w: %w", ErrUnfit, err)
			}
		}
		return cmp.Or(err, archive.Close())
	})
}

func packFolder(archive *tar.Writer, dir string, readLink linkReader, pick picker) error {
	dir, err := filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return err
	}
	files := 0
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == dir {
			return err
		}
		name, _ := filepath.Rel(dir, path)
		info, err := entry.Info()
		switch {
		case err != nil:
			return err
		case !pick(name, info) && info.IsDir():
			return fs.SkipDir
		case !pick(name, info):
			return nil
		}
		switch files++; {
		case files > MaxFiles:
			return errTooMany
		case info.IsDir():
			return archive.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: name, Mode: 0o755})
		case info.Mode().IsRegular():
			return packFile(archive, path, name, info)
		case info.Mode().Type() == fs.ModeSymlink:
			target, err := readLink(dir, name)
			if err != nil {
				return err
			}
			return archive.WriteHeader(&tar.Header{Typeflag: tar.TypeSymlink, Name: name, Linkname: target})
		}
		return nil // sockets and devices cannot be copied
	})
}

func packFile(archive *tar.Writer, path, name string, info fs.FileInfo) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := archive.WriteHeader(&tar.Header{Name: name, Size: info.Size(), Mode: int64(plainMode(info.Mode()))}); err != nil {
		return err
	}
	_, err = io.Copy(archive, file)
	return err
}

func plainMode(mode fs.FileMode) fs.FileMode {
	if mode&0o111 != 0 {
		return 0o755
	}
	return 0o644
}

// unpack writes only inside dir, whatever names and links the archive holds.
func unpack(r io.Reader, dir string) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	// Files of one age keep make from building again what was handed in built.
	archive, room, now := tar.NewReader(r), int64(MaxBytes), time.Now()
	for range MaxFiles + 1 {
		header, err := archive.Next()
		if err == io.EOF {
			return os.Chmod(dir, 0o755)
		}
		if err != nil {
			return err
		}
		if room -= header.Size; room < 0 { // a sparse file is larger than its blob
			return errTooLarge
		}
		if err := unpackEntry(root, header, archive, now); err != nil {
			return err
		}
	}
	return errTooMany
}

func unpackEntry(root *os.Root, header *tar.Header, contents io.Reader, modified time.Time) error {
	switch header.Typeflag {
	case tar.TypeDir:
		if err := root.Mkdir(header.Name, 0o755); err != nil {
			return err
		}
		return root.Chmod(header.Name, 0o755)
	case tar.TypeSymlink:
		return root.Symlink(header.Linkname, header.Name)
	case tar.TypeReg:
		// A child forked now would hold the file open for writing, and an
		// exec of it would fail with ETXTBSY.
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
		file, err := root.OpenFile(header.Name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return err
		}
		_, err = io.Copy(file, contents)
		return errors.Join(err, file.Chmod(plainMode(fs.FileMode(header.Mode))), file.Close(), root.Chtimes(header.Name, modified, modified))
	}
	return fmt.Errorf("%q is not a file, a folder or a link", header.Name)
}
