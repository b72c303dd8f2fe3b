package collect

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/internal/testkit"
)

// rar writes one stored file in the format of RAR 4.
func rar(name, contents string) string {
	le := binary.LittleEndian
	block := func(kind byte, flags uint16, body []byte) string {
		header := append(le.AppendUint16(le.AppendUint16([]byte{kind}, flags), uint16(7+len(body))), body...)
		return string(le.AppendUint16(nil, uint16(crc32.ChecksumIEEE(header)))) + string(header)
	}
	size := uint32(len(contents))
	file := le.AppendUint32(append(le.AppendUint32(le.AppendUint32(nil, size), size), 2), crc32.ChecksumIEEE([]byte(contents)))
	file = le.AppendUint32(le.AppendUint16(append(file, 0, 0, 0, 0, 20, '0'), uint16(len(name))), 0x20)
	return "Rar!\x1A\x07\x00" + block(0x73, 0, make([]byte, 6)) + block(0x74, 0x8000, append(file, name...)) + contents + block(0x7B, 0, nil)
}

func TestInnerArchives(t *testing.T) {
	d := newDesk(t)
	class := tree{"rar.rar": rar(`bot\run`, says("packed"))}
	// Each of these holds bot/run, which says "packed".
	for team, name := range map[string]string{"7z.7z": "bot.7z", "bz2.tar.bz2": "bot.tar.bz2", "xz.tar.xz": "bot.tar.xz"} {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if class[team] = string(data); err != nil {
			t.Fatal(err)
		}
	}
	class["nested/hand-in.zip"] = tree{"report.pdf": "", "v2/code.tgz": tree{
		"Project\\bot\\run": says("deep"), "Project\\bot\\.git\\HEAD": "", "Project\\notes.md": "", "__MACOSX/._run": "", "Project/.DS_Store": "",
		"Project/bot/env/bin/activate.sh": "", "Project/bot/env/pyvenv.cfg": "", "Project/bot/.agon/team.json": "{}",
	}.tgz()}.zip()
	class["data/run"], class["data/x.py"], class["data/book.zip"] = says("data"), "", tree{"book": ""}.zip()
	class["two/v1.zip"], class["two/v2.zip"] = tree{"Makefile": ""}.zip(), tree{"Makefile": ""}.zip()
	d.expect(`
7z||7z|packed
bz2||bz2|packed
data||data|data
nested||nested|deep
rar||rar|packed
two||two|failed: there are several projects (v1-zip/Makefile, v2-zip/Makefile): choose one with --build
xz||xz|packed`, d.folder("in", class))
	d.expectFiles("nested", "notes.md", "report.pdf", "run")
	d.expectFiles("data", "book.zip", "run", "x.py")
}

func TestArchivesStayInTheirFolder(t *testing.T) {
	d := newDesk(t)
	outside := d.folder("outside", tree{"secret": "kept"})
	link := func(name, target string) tar.Header {
		return tar.Header{Typeflag: tar.TypeSymlink, Name: name, Linkname: target}
	}
	up := strings.Repeat("../", 20) + outside
	d.expect(`
chain||chain|failed: cannot unpack chain.tgz: ...
links||links|ok
paths||paths|ok
wrapped||wrapped|ok`, d.folder("in", tree{
		"paths.zip": tree{"run": says("ok"), up + "/secret": "", strings.ReplaceAll(up, "/", `\`) + `\new`: "", "/absolute": "", `C:\drive`: ""}.zip(),
		"links.tgz": tree{"run": says("ok"), "door/secret": "", "hard": ""}.tgz(link("door", outside), link("climb", up), link("inside", "run"),
			tar.Header{Typeflag: tar.TypeLink, Name: "hard", Linkname: up + "/secret"}, tar.Header{Typeflag: tar.TypeFifo, Name: "pipe"}),
		"chain.tgz":   tree{"out/new": ""}.tgz(link("here", "."), link("out", "here/..")),
		"wrapped.zip": tree{"a/run": says("ok"), "a/rival": "->../paths"}.zip(),
	}))
	d.expectFiles("paths", "absolute", "drive", "run")
	d.expectFiles("links", "door/secret", "hard", "inside", "run")
	d.expectFiles("wrapped", "run")
	d.expectFiles("../outside", "secret")
	if data, _ := os.ReadFile(filepath.Join(outside, "secret")); string(data) != "kept" {
		t.Error("a file outside was changed")
	}
	d.expectNotes(`links: left out the link "door", which leads out`, `paths: left out "../../`)
}

func rawZip(header zip.FileHeader, stored string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	f, _ := w.CreateRaw(&header)
	f.Write([]byte(stored))
	w.Close()
	return data.String()
}

func TestLimitsOfArchives(t *testing.T) {
	d := newDesk(t)
	many, nested := tree{}, tree{"run": says("too deep")}.zip()
	for i := range 20_001 {
		many[fmt.Sprint(i)] = ""
	}
	for range 3 {
		nested = tree{"again.zip": nested}.zip()
	}
	d.expect(`
deep||deep|failed: cannot unpack deep.zip: its folders are nested deeper than the limit of 40
empty||empty|failed: the submission is empty
good||good|ok
large||large|failed: cannot unpack large.zip: it is larger than the limit of 256 MiB, unpacked
liar||liar|failed: cannot unpack liar.zip: run: zip: not a valid zip file
litter||litter|failed: cannot unpack litter.tgz: it is larger than the limit of 256 MiB, unpacked
locked||locked|failed: cannot unpack locked.zip: run: it needs a password
many||many|failed: cannot unpack many.zip: it has more than the limit of 20000 files
nested||nested|failed: its archives are nested deeper than the limit of 3
text||text|failed: cannot unpack text.zip: it is no zip, tar, 7z or rar archive`, d.folder("in", tree{
		"deep.zip":   tree{strings.Repeat("a/", 41) + "run": ""}.zip(),
		"empty.zip":  tree{}.zip(),
		"good.sh":    says("ok"),
		"large.zip":  rawZip(zip.FileHeader{Name: "run", UncompressedSize64: 1 << 63}, ""),
		"liar.zip":   rawZip(zip.FileHeader{Name: "run", UncompressedSize64: 1, CompressedSize64: 5}, "12345"),
		"litter.tgz": tree{}.tgz(tar.Header{Name: ".git/pack", Size: 1 << 40}),
		"locked.zip": rawZip(zip.FileHeader{Name: "run", Flags: 1}, ""),
		"many.zip":   many.zip(),
		"nested.zip": nested,
		"text.zip":   "plain text",
	}))
}

// FuzzSubmission covers every parser that a student's bytes reach.
func FuzzSubmission(f *testing.F) {
	f.Add("a.zip", tree{"a/run": "\uFEFFecho\r\n", "a/link": "->run"}.zip())
	f.Add("a.tgz", tree{"a/main.py": "import x"}.tgz())
	f.Add("a.rar", rar("run", "x"))
	f.Add("Main.class", "\xCA\xFE\xBA\xBE\x00\x00\x00\x3D\x00\x03\x01\x00\x04main\x07\x00\x01")
	f.Add("package.json", `{"main": "x.js"}`)
	if data, err := os.ReadFile("testdata/bot.7z"); err == nil {
		f.Add("a.7z", string(data))
	}
	f.Fuzz(func(t *testing.T, name, contents string) {
		source := t.TempDir()
		if name != filepath.Base(name) || os.WriteFile(filepath.Join(source, name), []byte(contents), 0o644) != nil {
			return
		}
		o := dryOptions(t, source)
		o.One = true
		if results, err := Run(t.Context(), o); err != nil || len(results) != 1 {
			t.Fatalf("%v: %v", results, err)
		}
	})
}

// FuzzDownload covers the names in a download, and what describes them.
func FuzzDownload(f *testing.F) {
	f.Add("A_1_assignsubmission_file_/run", "A_2_assignsubmission_file_x", "")
	f.Add("a_1_2_run-1", "a_LATE_1_3_run", "")
	f.Add("L_u_attempt_2026-01-01-00-00-00_run", "L_u_attempt_2026-01-01-00-00-00.txt", "Name: U (u)")
	f.Add("submission_1/run", "submission_metadata.yml", "submission_1:\n  :submitters:\n  - :name: ../x\n")
	f.Fuzz(func(t *testing.T, first, second, contents string) {
		if len(first)+len(second) > 1000 {
			return
		}
		o := dryOptions(t, testkit.File(t, t.TempDir(), "x.zip", tree{strings.TrimRight(first, "/"): says("x"), strings.TrimRight(second, "/"): contents}.zip()))
		results, err := Run(t.Context(), o)
		if listed, _ := filepath.Glob(o.Into + "/[^.]*/run"); err == nil && len(listed) != len(results) {
			t.Fatalf("%v lie in %q", results, listed)
		}
	})
}
