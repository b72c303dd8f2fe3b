package bundle

import (
	"archive/tar"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
)

// litter matches what interpreters, editors and desktops leave in a folder.
var litter = []string{
	".git", ".agon", "__pycache__", ".pytest_cache", ".mypy_cache", ".ruff_cache", ".ipynb_checkpoints",
	".DS_Store", "__MACOSX", "._*", "Thumbs.db", "desktop.ini", ".directory",
	".idea", ".vscode", "*~", ".*.swp", ".#*", "#*#",
}

// IsLitter reports whether the last element of a path is no part of a bot.
func IsLitter(name string) bool {
	return slices.ContainsFunc(litter, func(pattern string) bool {
		matched, _ := path.Match(pattern, path.Base(name))
		return matched
	})
}

// A Manifest maps each path in a bot to a short hash of its kind and contents.
type Manifest map[string]string

// Manifest lists a blob from AddBot.
func (c *Cache) Manifest(ctx context.Context, hash Hash) (Manifest, error) {
	blob, err := c.Open(ctx, hash)
	if err != nil {
		return nil, err
	}
	defer blob.Close()
	manifest, archive := Manifest{}, tar.NewReader(blob)
	for {
		header, err := archive.Next()
		if err == io.EOF {
			return manifest, nil
		}
		if err != nil {
			return nil, err
		}
		sum := sha256.New()
		fmt.Fprintf(sum, "%c %o %q\n", header.Typeflag, header.Mode, header.Linkname)
		if _, err := io.Copy(sum, archive); err != nil {
			return nil, err
		}
		manifest[header.Name] = fmt.Sprintf("%.8x", sum.Sum(nil))
	}
}

// ChangesFrom describes, in order, each path that differs from an older manifest.
func (m Manifest) ChangesFrom(old Manifest) (changes []string) {
	all := Manifest{}
	maps.Copy(all, old)
	maps.Copy(all, m)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		switch {
		case old[name] == m[name]:
		case old[name] == "":
			changes = append(changes, fmt.Sprintf("%q is new", name))
		case m[name] == "":
			changes = append(changes, fmt.Sprintf("%q is gone", name))
		default:
			changes = append(changes, fmt.Sprintf("%q changed", name))
		}
	}
	return changes
}
