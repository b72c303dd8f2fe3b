package source

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"agon/league/internal/collect/unpack"
	"agon/league/internal/team"
)

// A download is a source that is a folder or an archive.
type download struct {
	*Reader
	path, name string
	onDisk     bool
	entries    []unpack.Entry
}

// An item is a file or a folder at the top of a download.
type item struct {
	name    string
	isDir   bool
	entries []unpack.Entry // the file itself, or what is in the folder
}

func itemsOf(entries []unpack.Entry) []item {
	var items []item
	index := map[string]int{}
	for _, e := range entries {
		name, rest, deeper := strings.Cut(e.Name, "/")
		if _, known := index[name]; !known {
			index[name], items = len(items), append(items, item{name: name})
		}
		it := &items[index[name]]
		if it.isDir = it.isDir || deeper || e.Mode.IsDir(); deeper {
			e.Name = rest
		}
		if deeper || !e.Mode.IsDir() {
			it.entries = append(it.entries, e)
		}
	}
	return slices.DeleteFunc(items, func(it item) bool { return strings.HasPrefix(it.name, ".") })
}

// as returns the item's entries for a submission that calls it name.
func (it item) as(name string) Files {
	files := slices.Clone(it.entries)
	for i := range files {
		if !it.isDir {
			files[i].Name = name
		} else if name != "" {
			files[i].Name = name + "/" + files[i].Name
		}
	}
	return files
}

// submissions tells what kind of download this is, and splits it.
func (d download) submissions() (found []Submission, kind string, err error) {
	if d.One {
		return d.single(), "one team's folder", nil
	}
	top := itemsOf(d.entries)
	items := top
	for {
		for _, p := range platforms {
			if found, rest, err := p.read(items, d.noteOn); err != nil || len(found) > 0 {
				d.leaveOut(rest)
				return found, "a " + string(p.name) + " download", err
			}
		}
		if len(items) != 1 || !items[0].isDir {
			break
		}
		items = itemsOf(items[0].entries)
	}
	// Archives are often made from outside their folder. A folder on disk is
	// meant as it was named.
	if d.onDisk {
		items = top
	}
	if slices.ContainsFunc(items, func(it item) bool {
		return !it.isDir && (unpack.IsProjectFile(it.name) || hasExtension(it.name, ".h", ".hpp"))
	}) {
		return d.single(), "one team's project", nil
	}
	found, err = d.plain(items)
	return found, "a folder of teams", err
}

func (d download) noteOn(note string) { d.Note(filepath.Base(d.path) + ": " + note) }

func (d download) leaveOut(items []item) {
	for _, it := range items {
		d.noteOn("left out " + it.name + ", which is no submission")
	}
}

func (d download) single() []Submission {
	return []Submission{{Identity: team.Identity{Name: d.name}, Contents: Files(d.entries), origin: d.path}}
}

// plain makes a team of each folder, archive and source file.
func (d download) plain(items []item) (found []Submission, err error) {
	for _, it := range items {
		if d.onDisk && !it.isDir && it.entries[0].Mode.Type() == fs.ModeSymlink {
			if it, err = d.follow(it); err != nil {
				return nil, err
			}
		}
		s := Submission{Identity: team.Identity{Name: it.name}, Contents: it.as(""), origin: filepath.Join(d.path, it.name)}
		if !it.isDir {
			if unpack.IsDocument(it.name) || hasExtension(it.name, ".csv", ".tsv", ".toml", ".yml", ".json", ".db") {
				d.leaveOut([]item{it})
				continue
			}
			s.Name, s.Contents = unpack.Stem(it.name), it.as(it.name)
		}
		found = append(found, s)
	}
	return found, nil
}

// follow is for the links at the top of a class's folder, which staff made.
func (d download) follow(link item) (item, error) {
	path := filepath.Join(d.path, link.name)
	info, err := os.Stat(path)
	if err != nil {
		return link, nil // a submission with nothing in it
	}
	it := item{link.name, info.IsDir(), []unpack.Entry{unpack.FileEntry(path, link.name, info)}}
	if it.isDir {
		it.entries, err = unpack.ListFolder(path, d.Into)
	}
	return it, err
}
