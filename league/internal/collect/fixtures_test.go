package collect

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/internal/collect/build"
	"agon/league/internal/team"
)

// These tests build their own fixtures unconfined. Those in cmd/agon use the
// real program, and its private machine.
func TestMain(m *testing.M) { testkit.Main(m) }

// A tree maps names to contents. Contents of "->TARGET" make a link.
type tree map[string]string

func (files tree) zip() string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate}
		contents, isLink := strings.CutPrefix(files[name], "->")
		if isLink {
			header.SetMode(os.ModeSymlink | 0o777)
		}
		f, _ := w.CreateHeader(header)
		f.Write([]byte(contents))
	}
	w.Close()
	return data.String()
}

// tgz puts the extra entries first, with no contents.
func (files tree) tgz(extra ...tar.Header) string {
	var data bytes.Buffer
	compressed := gzip.NewWriter(&data)
	w := tar.NewWriter(compressed)
	for _, header := range extra {
		w.WriteHeader(&header)
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		w.WriteHeader(&tar.Header{Name: name, Size: int64(len(files[name])), Mode: 0o644})
		w.Write([]byte(files[name]))
	}
	w.Close()
	compressed.Close()
	return data.String()
}

// says is a submission of one script.
func says(word string) string { return "#!/bin/sh\necho " + word + "\n" }

// A desk is a folder with sources, and the class's folder in it.
type desk struct {
	*testing.T
	Options
	dir    string
	notes  string
	builds atomic.Int32
}

func newDesk(t *testing.T) *desk {
	t.Parallel()
	d := &desk{T: t, dir: t.TempDir()}
	d.Options = Options{Into: filepath.Join(d.dir, "class"), Jobs: 2, Progress: func(int, int) {}}
	d.Note = func(note string) { d.notes += note + "\n" }
	d.Runner = func(ctx context.Context, c build.Command) (result hub.SeatResult, _ error) {
		d.builds.Add(1)
		cmd := exec.CommandContext(ctx, "env", c.Args...)
		cmd.Dir, cmd.Env = c.Dir, c.Env
		var err error
		if result.Log, err = cmd.CombinedOutput(); err != nil {
			result.Fault = &hub.Fault{Kind: hub.FaultDisconnect, Reason: err.Error()}
		}
		return result, nil
	}
	return d
}

func (d *desk) file(name, contents string) string { return testkit.File(d, d.dir, name, contents) }

func (d *desk) folder(name string, files tree) string {
	for file, contents := range files {
		d.file(filepath.Join(name, file), contents)
	}
	return filepath.Join(d.dir, name)
}

func (d *desk) try(sources ...string) ([]Result, error) {
	d.Sources, d.notes = sources, ""
	d.builds.Store(0)
	return Run(d.Context(), d.Options)
}

// expect collects, and compares a line for each team: its folder, id and name,
// and what its "run" prints. A failed team must print its reason.
func (d *desk) expect(want string, sources ...string) []Result {
	d.Helper()
	results, err := d.try(sources...)
	if err != nil {
		d.Fatal(err)
	}
	var lines []string
	for _, r := range results {
		output := d.start(r.Team)
		if r.Status == team.Failed {
			if output != r.Reason {
				d.Errorf("%s prints %q, and its reason is %q", r.Team, output, r.Reason)
			}
			output = "failed: " + output
		}
		lines = append(lines, strings.Join([]string{r.Team, r.ID, r.Name, output}, "|"))
	}
	wanted := strings.Split(strings.TrimSpace(want), "\n")
	// A wanted line may end in ... where a tool's own words follow.
	if !slices.EqualFunc(lines, wanted, func(got, want string) bool {
		start, open := strings.CutSuffix(want, "...")
		return got == want || open && strings.HasPrefix(got, start)
	}) {
		d.Errorf("got\n%s\nwant\n%s\nnotes\n%s", strings.Join(lines, "\n"), strings.Join(wanted, "\n"), d.notes)
	}
	return results
}

func (d *desk) start(name string, args ...string) string {
	cmd := exec.Command("/bin/sh", append([]string{"-c", `exec ./run "$@"`, "sh"}, args...)...)
	cmd.Dir, cmd.Env = filepath.Join(d.Into, name), []string{"PATH=/usr/bin:/bin"}
	output, _ := cmd.CombinedOutput()
	return strings.TrimSpace(string(output))
}

func (d *desk) expectNotes(notes ...string) {
	d.Helper()
	for _, note := range notes {
		if !strings.Contains(d.notes, note) {
			d.Errorf("no %q in\n%s", note, d.notes)
		}
	}
}

// expectFiles compares all that is in a team's folder, but for its record.
func (d *desk) expectFiles(name string, want ...string) {
	d.Helper()
	var got []string
	top := filepath.Join(d.Into, name)
	filepath.WalkDir(top, func(path string, found os.DirEntry, err error) error {
		if name, _ := filepath.Rel(top, path); err == nil && !found.IsDir() && !strings.HasPrefix(name, team.Folder) {
			got = append(got, name)
		}
		return err
	})
	if !slices.Equal(got, want) {
		d.Errorf("%s holds %q, want %q", name, got, want)
	}
}

func needSystem(t *testing.T, tools ...string) {
	for _, tool := range tools {
		testkit.Need(t, "/usr/bin/"+tool)
	}
}

// dryOptions run nothing, and take every build for a success.
func dryOptions(t *testing.T, source string) Options {
	return Options{
		Sources: []string{source}, Into: t.TempDir(), Note: func(string) {}, Progress: func(int, int) {},
		Runner: func(context.Context, build.Command) (hub.SeatResult, error) { return hub.SeatResult{}, nil },
	}
}
