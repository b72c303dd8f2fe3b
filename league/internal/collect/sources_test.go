package collect

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"agon/internal/hint"
	"agon/internal/testkit"
	"agon/league/internal/team"
)

func TestMoodle(t *testing.T) {
	d := newDesk(t)
	download := tree{
		"Sam Ple_11_assignsubmission_file_/bot.sh":                says("first"),
		"Sam Ple_11_assignsubmission_onlinetext_/onlinetext.html": "<p>",
		"Sam Ple_12_assignsubmission_file/bot.zip":                tree{"a/b/run": says("second")}.zip(),
		"Zoe\u0308 O'Test_13_assignsubmission_file_run":           says("flat"),
		"Zoe\u0308 O'Test_13_assignsubmission_file_data.txt":      "",
		"Ren\x82e_14_assignsubmission_file_\\run":                 says("dos"),
		"=1+1 $(x)_15_assignsubmission_file_/report.pdf":          "%PDF",
		"Text Only_16_assignsubmission_onlinetext_/text.html":     "<p>",
		"Default group_assignsubmission_file/run":                 says("ungrouped"),
		"__MACOSX/._x": "",
	}
	want := `
1-1-x|15|=1+1 $(x)|failed: there is no program or source code among report.pdf
Default-group||Default group|ungrouped
Renée|14|Renée|dos
Sam-Ple-11|11|Sam Ple|first
Sam-Ple-12|12|Sam Ple|second
Zoë-O-Test|13|Zoë O'Test|flat`
	d.expect(want, d.file("m.zip", download.zip()))
	d.expectNotes("m.zip: a Moodle download, with 6 submissions")
	d.expectFiles("Zoë-O-Test", "data.txt", "run")
	record, collected, err := team.Read(filepath.Join(d.Into, "Renée"))
	if !collected || err != nil || record.ID != "14" || record.Platform != team.Moodle || record.Status != team.Ready {
		t.Errorf("%+v: %v", record, err)
	}
	d.expect(want, d.folder("unzipped/course", download)+"/..")
	d.expect(want, d.file("m.tar.gz", download.tgz()))
}

func TestCanvas(t *testing.T) {
	d := newDesk(t)
	d.expect(`
onesam|11|onesam|third
twosam|12|twosam|late`, d.file("submissions.zip", tree{
		"onesam_11_900_bot.zip":          tree{"run": says("first")}.zip(),
		"onesam_11_1000_bot-2.zip":       tree{"run": says("third")}.zip(),
		"onesam_11_950_bot-1.zip":        tree{"run": says("second")}.zip(),
		"twosam_LATE_12_901_run-1":       "#!/bin/sh\n. ./my_2_lib.sh\n",
		"twosam_LATE_12_902_my_2_lib.sh": says("late"),
		"threesam_13_text.html":          "<p>",
	}.zip()))
	d.expectNotes("a Canvas download", "left out onesam_11_900_bot.zip, which was handed in again")
}

func TestBlackboard(t *testing.T) {
	d := newDesk(t)
	d.expect(`
Sam-One|s_one|Sam One|new
s_two|s_two|s_two|two`, d.file("gradebook.zip", tree{
		"Lab_2_s_one_attempt_2026-01-30-09-00-00.txt":     "Name: Sam One (s_one)\r\nAssignment: Lab_2\r\n",
		"Lab_2_s_one_attempt_2026-01-30-09-00-00_old.sh":  says("old"),
		"Lab_2_s_one_attempt_2026-01-31-08-00-00.txt":     "Name: Sam One (s_one)\r\n",
		"Lab_2_s_one_attempt_2026-01-31-08-00-00_new.sh":  says("new"),
		"Lab_2_s_two_attempt_2026-01-31-08-00-00_bot.tgz": tree{"run": says("two")}.tgz(),
	}.zip()))
}

func TestGradescope(t *testing.T) {
	d := newDesk(t)
	results := d.expect(`
A-One-B-Two|007|A One, B Two|again
C-Three|c@example.org|C Three|alone`, d.file("export.zip", tree{
		"assignment_1_export/submission_metadata.yml": `---
submission_9:
  :submitters:
  - {":name": A One, ":sid": "007"}
  - {":name": B Two, ":sid": 8}
submission_10:
  :submitters:
  - :name: B Two
    :sid: 8
  - :name: A One
    :sid: '007'
  :created_at: 2026-01-31 08:00:00.000000000 Z
submission_11:
  :submitters:
  - :name: C Three
    :sid:
    :email: c@example.org
`,
		"assignment_1_export/submission_9/run":  says("first"),
		"assignment_1_export/submission_10/run": says("again"),
		"assignment_1_export/submission_11/run": says("alone"),
	}.zip()))
	if partners := results[0].Partners; len(partners) != 1 || partners[0] != "8" {
		t.Errorf("partners: %q", partners)
	}
}

func TestFolders(t *testing.T) {
	d := newDesk(t)
	d.Reserved = []string{"house"}
	first := d.folder("monday", tree{
		"red/run": says("folder"), "red.tar.gz": tree{"run": says("archive")}.tgz(), "-rf.sh": says("file"),
		"house/run": says("guest"), "team_1_2026_final.sh": says("final"), "marks.csv": "",
	})
	os.Symlink(d.folder("elsewhere", tree{"run": says("linked")}), filepath.Join(first, "blue"))
	d.expect(`
blue||blue|linked
house-2||house|guest
late||late|project
red||red|folder
red-2||red|archive
red-3||red|tuesday
rf||-rf|file
team_1_2026_final||team_1_2026_final|final`, first, d.folder("tuesday", tree{"red/run": says("tuesday")}), d.file("late.zip", tree{"x/run": says("project")}.zip()))
	d.expectNotes("left out marks.csv")

	d.One = true
	d.expect("submission||submission|one", d.folder("submission", tree{"bot.sh": says("one"), "words.dat": ""}))
}

func TestBadSources(t *testing.T) {
	d := newDesk(t)
	whole := tree{"a/run": says("a")}.zip()
	for source, want := range map[string]string{
		filepath.Join(d.dir, "absent"):                                      "no such file",
		d.file("cut.zip", whole[:len(whole)-10]):                            "cut.zip: it is damaged or cut short",
		d.file("login.zip", "<html>"):                                       "login.zip: it is no zip, tar, 7z or rar archive",
		d.file("empty.zip", tree{}.zip()):                                   "it holds no submission",
		d.file("sheet.csv", "Student,ID\nA,1\n"):                            "no row of it has a team and a git URL",
		d.file("list.csv", "team,url\na,a.git\n,b.git\n"):                   "list.csv:3: the row names no team",
		d.file("list.xlsx", tree{"xl/workbook.xml": ""}.zip()):              "save it as CSV",
		d.file("export.zip", tree{"submission_metadata.yml": "a: ["}.zip()): "submission_metadata.yml: yaml: line 1",
		d.Into: "both a source and the folder to fill",
	} {
		if _, err := d.try(source); err == nil || !strings.Contains(err.Error()+hint.Of(err), want) {
			t.Errorf("%s: %v, want %s", source, err, want)
		}
	}
}

// commit adds a version of "run" to a repository, which it makes if need be.
func (d *desk) commit(repository, word, date, tag string) {
	dir := d.folder(repository, tree{"run": says(word), ".gitattributes": "run export-ignore\n"})
	commands := [][]string{{"init", "-q"}, {"add", "."}, {"commit", "-qm", word}}
	if tag != "" {
		commands = append(commands, []string{"tag", "-am", tag, tag})
	}
	for _, args := range commands {
		cmd := exec.Command("git", append([]string{"-C", dir, "-c", "user.name=test", "-c", "user.email=test@example.org"}, args...)...)
		cmd.Env = []string{"GIT_COMMITTER_DATE=" + date + "T12:00:00Z", "PATH=" + os.Getenv("PATH")}
		if output, err := cmd.CombinedOutput(); err != nil {
			d.Fatalf("git %s: %s", args, output)
		}
	}
}

func TestRepositories(t *testing.T) {
	testkit.Need(t, "git")
	d := newDesk(t)
	d.commit("a", "early", "2026-01-10", "final")
	d.commit("a", "timely", "2026-01-20", "")
	d.commit("a", "late", "2026-02-10", "")
	d.commit("b", "only", "2026-02-10", "")
	marker := filepath.Join(d.dir, "marker")
	saved, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("Class of 2026;;\r\n\r\nRepository URL;Student ID;Team\r\n" +
		";0;none\r\na;1;Zoë\r\nfile://" + d.dir + "/b;2;b\r\n--upload-pack=touch " + marker + ";3;option\r\n;;\r\n")
	list := d.file("teams.csv", saved)
	rest := `
none|0|none|failed: the list has no URL for the team
option|3|option|failed: cannot fetch the repository: ...`
	d.expect("Zoë|1|Zoë|late\nb|2|b|only"+rest, list)
	if _, err := os.Stat(marker); err == nil {
		t.Error("a URL was taken for an option")
	}

	os.Rename(filepath.Join(d.dir, "b"), filepath.Join(d.dir, "away"))
	d.expect("Zoë|1|Zoë|late\nb|2|b|only"+rest, list)
	d.expectNotes("b: warning: kept as it was collected before: cannot fetch")
	os.Rename(filepath.Join(d.dir, "away"), filepath.Join(d.dir, "b"))

	d.Before = time.Date(2026, 1, 31, 0, 0, 0, 0, time.UTC)
	d.expect("Zoë|1|Zoë|timely\nb|2|b|failed: the repository has no commit before 2026-01-31 00:00:00 +0000"+rest, list)
	d.Before, d.Tag = time.Time{}, "final"
	d.expect("Zoë|1|Zoë|early\nb|2|b|failed: the repository has no tag final"+rest, list)
	d.expect("x||x|early\nx-2||x|failed: the repository has no tag final", d.file("bare.csv", "x,a\nx,b\nx,a\n"))
	if _, err := d.try(d.folder("plain", tree{"a.sh": says("a")})); err == nil {
		t.Error("--tag was ignored")
	}
}
