package collect

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/hub"
	"agon/league/internal/collect/build"
	"agon/league/internal/collect/source"
	"agon/league/internal/team"
)

func (d *desk) expectBuilds(want int32) {
	d.Helper()
	if got := d.builds.Load(); got != want {
		d.Errorf("%d builds, want %d", got, want)
	}
}

func TestOnlyWhatChangedIsBuiltAgain(t *testing.T) {
	d := newDesk(t)
	d.Build = "test -f run"
	download := tree{"A_1_assignsubmission_file_/run": says("a"), "B_2_assignsubmission_file_/run": says("b"), "C_3_assignsubmission_file_/x.c": ""}
	const failed = "\nC|3|C|failed: the build failed: exit status 1"
	again := func(want string, builds int32) {
		t.Helper()
		d.expect(want+failed, d.file("m.zip", download.zip()))
		d.expectBuilds(builds)
	}
	again("A|1|A|a\nB|2|B|b", 3)
	download["A_1_assignsubmission_file_/.DS_Store"] = "litter"
	again("A|1|A|a\nB|2|B|b", 0)
	d.Limits = "higher"
	again("A|1|A|a\nB|2|B|b", 1)
	d.Retry = true
	again("A|1|A|a\nB|2|B|b", 1)
	d.Retry = false

	// A namesake arrives, one team hands in again, and staff edit another.
	download["A_0_assignsubmission_file_/run"], download["B_2_assignsubmission_file_/run"] = says("namesake"), says("b2")
	d.file("class/A/run", says("edited"))
	again("A|1|A|edited\nA-0|0|A|namesake\nB|2|B|b2", 2)
	d.Build = "test -x run"
	again("A|1|A|a\nA-0|0|A|namesake\nB|2|B|b2", 4)
	kept := regexp.MustCompile(`its folder had been edited, and is kept as (.*)`).FindAllStringSubmatch(d.notes, -1)
	if len(kept) != 1 {
		t.Fatal(d.notes)
	}
	if data, _ := os.ReadFile(filepath.Join(kept[0][1], "run")); string(data) != says("edited") {
		t.Errorf("the edit became %q", data)
	}

	delete(download, "B_2_assignsubmission_file_/run")
	again("A|1|A|a\nA-0|0|A|namesake", 0)
	d.expectNotes("in none of these sources, and left as they are: B")
	d.expectFiles("B", "run")
}

func TestLateWork(t *testing.T) {
	d := newDesk(t)
	first := d.file("first.zip", tree{"ann_11_900_run": says("early"), "bo_12_901_run": says("b")}.zip())
	second := d.file("second.zip", tree{"ann_11_950_run": says("again")}.zip())
	d.expect("ann|11|ann|again\nbo|12|bo|b", second, first)
	d.expectNotes("first.zip: left out ann, for whom an earlier source has a later attempt")

	d.expect("ann|11|ann|again\nbo|12|bo|mailed", d.folder("mail", tree{"12.sh": says("mailed")}), first, second)
	d.expectNotes("12.sh for bo (12), in place of what Canvas has")

	d.expect("ann|11|ann|early\nbo|12|bo|b\nbo-2||bo|named", first, d.folder("named", tree{"bo.sh": says("named")}))
	d.expectNotes("ann: warning: this attempt is older", "bo: warning: this attempt is older",
		"bo-2 is a new team; if it is late work of bo, remove the folder bo-2, and name the work 12")
}

func TestAMissingToolIsLookedForAgain(t *testing.T) {
	d := newDesk(t)
	tool := filepath.Join(d.dir, "tool")
	d.Build = tool
	in := d.folder("in", tree{"a.sh": says("a")})
	d.expect("a||a|failed: the build needs "+tool+", which is not installed", in)
	d.file("tool", says("built"))
	d.expect("a||a|a", in)
}

func TestOthersFoldersAreLeftAlone(t *testing.T) {
	d := newDesk(t)
	d.folder("class", tree{"a/mine": "", "b": ""})
	in := d.folder("in", tree{"a.sh": says("a"), "b.sh": says("b")})
	d.expect("a-2||a|a\nb-2||b|b", in)
	d.expectNotes("a was not made by agon collect and is left alone; that team is in a-2")
	os.CopyFS(filepath.Join(d.Into, "copy"), os.DirFS(filepath.Join(d.Into, "a-2")))
	d.file("in/a.sh", says("new"))
	d.expect("a-2||a|new\nb-2||b|b", in)
	d.expectFiles("a", "mine")
	if got := d.start("copy"); got != "a" {
		t.Errorf("the copy says %q", got)
	}
}

func TestOurFailureIsNoTeams(t *testing.T) {
	d := newDesk(t)
	in := d.folder("in", tree{"a.sh": says("a")})
	d.expect("a||a|a", in)
	var second error
	d.Build, d.Runner = "true", func(ctx context.Context, _ build.Command) (hub.SeatResult, error) {
		_, second = Run(ctx, d.Options)
		return hub.SeatResult{}, errors.New("no machine")
	}
	if _, err := d.try(in); err == nil || d.start("a") != "a" {
		t.Errorf("%v, and the team says %q", err, d.start("a"))
	}
	if second == nil || !strings.Contains(second.Error(), "another agon collect") {
		t.Errorf("a second run at once: %v", second)
	}
}

func TestFolderNamesAreSafeAndDistinct(t *testing.T) {
	safe := regexp.MustCompile(`^[^\s./$'"*-][^\s/$'"*]*$`)
	name := rapid.OneOf(rapid.String(), rapid.StringMatching(`[aA./-]{0,3}2?`))
	rapid.Check(t, func(t *rapid.T) {
		var submissions []source.Submission
		for _, name := range rapid.SliceOf(name).Draw(t, "names") {
			submissions = append(submissions, source.Submission{Identity: team.Identity{Name: name, ID: rapid.StringMatching(`[12/]?`).Draw(t, "id")}})
		}
		(&class{}).name(submissions, []string{"a"}, nil)
		seen := map[string]bool{"a": true}
		for _, s := range submissions {
			if !safe.MatchString(s.Team) || len(s.Team) > 120 || seen[strings.ToLower(s.Team)] {
				t.Fatalf("%q lies in %q", s.Name, s.Team)
			}
			seen[strings.ToLower(s.Team)] = true
		}
	})
}
