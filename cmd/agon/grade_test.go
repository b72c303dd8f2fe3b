package main

import (
	"encoding/json"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/internal/testkit"
	"agon/league/catalog"
)

// twoLines gives 4 marks for beating a bot that never buys, and 6 for beating shenzi.
const twoLines = `
[[opponent]]
bot = "staff/idle"
rounds = 2
marks = 4

[[opponent]]
bot = "scar@1"
rounds = 1
marks = 6
`

const crashes = `echo '<b>out of cheese</b>' >&2; exit 3`

func (l *lab) file(name, contents string) string { return testkit.File(l.t, l.dir, name, contents) }

func (l *lab) read(name string) string {
	l.t.Helper()
	data, err := os.ReadFile(filepath.Join(l.dir, name))
	if err != nil {
		l.t.Fatal(err)
	}
	return string(data)
}

// grade starts marking short games of Austerity by a rubric.
func (l *lab) grade(rubric string, args ...string) *testkit.Process {
	l.script("staff/idle", wilds)
	return l.start(append([]string{"grade", "austerity", l.file("rubric.toml", rubric), "--points", "2", "--clock", "60s", "--format", "csv"}, args...)...)
}

// submission makes a team's folder as agon collect leaves it.
func (l *lab) submission(team, id, name, body string) string {
	l.file(team+"/.agon/team.json", fmt.Sprintf(`{"team": %q, "id": %q, "name": %q, "platform": "Moodle", "status": "ready"}`, team, id, name))
	l.file(team+"/.agon/build.log", "built for "+team)
	return filepath.Dir(l.script(team+"/run", body))
}

func TestGradeAClass(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const sheet = "\ufeffID;Vollständiger Name;Status;Bewertung;Bestwertung\r\n" +
		"Teilnehmer/in11;Ada Idle;\"a; b\";%s;10,00\r\nTeilnehmer/in12;Bo Crash;;%s;10,00\r\n" +
		"Teilnehmer/in13;Zed Winner;;%s;10,00\r\nTeilnehmer/in14;Di Absent;;7,00;10,00\r\n"
	run := l.grade(twoLines, l.submission("ada-idle", "11", "Ada Idle", wilds), l.submission("bo-crash", "12", "Bo <i>Crash</i>", crashes),
		l.alias("zed winner", "shenzi"), l.script("=stranger", crashes),
		"--sheet", l.file("in.csv", fmt.Sprintf(sheet, "", "", "")), "--out", l.dir+"/out.csv", "--feedback", l.dir+"/pages").Expect(0)

	// Two bots that never buy draw. Twins share the two games of one deal.
	if want := "team,id,mark,max,idle,scar@1\nada-idle,11,2.00,10.00,2.00,0.00\nbo-crash,12,0.00,10.00,0.00,0.00\n" +
		"zed winner,,7.00,10.00,4.00,3.00\n'=stranger,,0.00,10.00,0.00,0.00\n"; run.Stdout.String() != want {
		t.Errorf("the marks are\n%swant\n%s", &run.Stdout, want)
	}
	if got, want := l.read("out.csv"), fmt.Sprintf(sheet, "2,00", "0,00", "7,00"); got != want {
		t.Errorf("the sheet is %q, want %q", got, want)
	}
	said := run.Stderr.String()
	expectAll(t, said, "=stranger has no row", "Di Absent (14) has no team", "zed winner: luck could have moved", "rounds would settle it")
	if strings.Contains(said, "bo-crash: luck") {
		t.Errorf("a bot that always crashes is not unlucky:\n%s", said)
	}

	crash, idle := l.read("pages/bo-crash.html"), l.read("pages/ada-idle.html")
	expectAll(t, crash, html.EscapeString("Bo <i>Crash</i>"), html.EscapeString("<b>out of cheese</b>"), "built for bo-crash", "In 6 games")
	expectAll(t, idle, "<b>2</b> of 10", "Round 1 against scar@1", `id="frames"`)
	for _, other := range []string{"bo-crash", "cheese", "zed", "stranger", l.dir, " src=", " href="} {
		if strings.Contains(idle, other) {
			t.Errorf("ada's page has %q", other)
		}
	}
}

func TestASecondGradeKeepsGoodMarks(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const (
		rubric = "[[opponent]]\nbot = 'staff/idle'\nrounds = 1\nmarks = 10"
		sheet  = "Id,Name,Status,Grade,Max\nParticipant 1,A,Done,%s,10\nParticipant 2,B,Done,%s,10\n"
	)
	blank, out := l.file("in.csv", fmt.Sprintf(sheet, "", "")), l.dir+"/out.csv"
	grade := func(name, a, b, in string) *testkit.Process {
		return l.grade(rubric, l.submission("a", "1", "A", a), l.submission("b", "2", "B", b),
			"--name", name, "--sheet", in, "--out", out, "--feedback", l.dir+"/pages")
	}
	expectAll(t, grade("first", wilds, crashes, blank).Expect(0).Stderr.String(), "b had a fault in every game")
	expectAll(t, grade("second", crashes, wilds, blank).Expect(1).Stderr.String(), "would lose the marks of A (1)", "give it as --sheet too")
	expectAll(t, grade("second", crashes, wilds, out).Expect(0).Stderr.String(), "A (1) keeps its 5.00", "B (2) had 0.00, and now has 5.00")
	expectAll(t, l.read("out.csv"), fmt.Sprintf(sheet, "5.00", "5.00"))
	expectAll(t, l.read("pages/a.html"), "<b>5</b> of 10")
	expectAll(t, l.read("pages/b.html"), "<b>5</b> of 10")
}

func TestGradeResumesAndUpdates(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	first, late := l.script("first", wilds), l.script("late", wilds)
	expect := func(p *testkit.Process, games int, marks ...string) {
		t.Helper()
		expectAll(t, p.Expect(0).Stdout.String(), marks...)
		if rows := l.seats(); len(rows) != 2*games {
			t.Fatalf("%d games are stored, want %d", len(rows)/2, games)
		}
	}
	expect(l.grade(twoLines, first), 6, "first,,2.00,10.00")
	expect(l.grade(strings.Replace(twoLines, "marks = 4", "marks = 4\nfull = 0.5", 1), first), 6, "first,,4.00,10.00")
	expectAll(t, l.grade(twoLines, first, late).Expect(1).Stderr.String(), `"late" is new`, "--update")
	expect(l.grade(twoLines, late, first, "--update"), 12, "first,,2.00,", "late,,2.00,")
	expect(l.grade(twoLines, late, first, "--rounds", "2"), 16, "first,,2.00,")
	l.script("late", crashes)
	expectAll(t, l.grade(twoLines, late, first, "--update").Expect(0).Stdout.String(), "first,,2.00,", "late,,0.00,")
}

func TestGradeDealsDoNotDependOnClassmates(t *testing.T) {
	for _, game := range catalog.Games {
		t.Run(string(game.Name), func(t *testing.T) {
			t.Parallel()
			l, bot := newLab(t), levelled(game)
			rubric := l.file("rubric.toml", fmt.Sprintf("[[opponent]]\nbot = '%s@0'\nrounds = 1\nmarks = 1", bot))
			games := func(name string, classmates ...string) (moves []string) {
				args := append([]string{"grade", string(game.Name), rubric, "--clock", "60s", "--name", name}, smallGames[game.Name]...)
				l.agon(append(append(args, classmates...), bot+"@1")...)
				for _, row := range l.seats() {
					if row.Bot == bot+"@1" {
						moves = append(moves, l.moves(name, row.Game))
					}
				}
				return moves
			}
			alone, inClass := games("alone"), games("class", l.script("classmate", crashes))
			if len(alone) != game.Seats || strings.Join(alone, "") != strings.Join(inClass, "") {
				t.Errorf("alone it played\n%s\nand in a class\n%s", alone, inClass)
			}
		})
	}
}

func TestGradeForGradescope(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const rubric = "check = 2\n[[opponent]]\nbot = 'staff/idle'\nrounds = 1\nmarks = 3"
	for bot, want := range map[string]struct {
		score  float64
		output string
	}{"shenzi": {5, "checks passed"}, l.script("broken", crashes): {0, "<b>out of cheese</b>"}} {
		l.grade(rubric, bot, "--name", filepath.Base(bot), "--gradescope", l.dir+"/results/results.json").Expect(0)
		var results struct {
			Score float64
			Tests []struct {
				Name, Output string
				Score        float64
				Max          float64 `json:"max_score"`
			}
		}
		if err := json.Unmarshal([]byte(l.read("results/results.json")), &results); err != nil || len(results.Tests) != 2 {
			t.Fatalf("%+v, %v", results, err)
		}
		checks, games := results.Tests[0], results.Tests[1]
		if results.Score != want.score || checks.Score+games.Score != want.score || checks.Max != 2 || games.Max != 3 || games.Name != "Against idle" {
			t.Errorf("%s: %+v", bot, results)
		}
		expectAll(t, checks.Output+games.Output, want.output)
	}
}

func TestGradeRefusesBeforePlaying(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.file("staff/text", "no program")
	against := func(bot string) string { return "\n[[opponent]]\nmarks = 1\nbot = '" + bot + "'" }
	for _, c := range []struct {
		rubric, want string
		args         []string
	}{
		{"[[opponent]]\nbot = 'shenzi'\nmark = 1", "rubric.toml:3: unknown key", nil},
		{against("scar@9"), `rubric.toml:2: cannot enter the opponent "scar@9"`, nil},
		{against("nobody"), "no such file", nil},
		{against("staff/text"), "every bot would beat it", nil},
		{twoLines, "--sheet and --out go together", []string{"--sheet", "in.csv"}},
		{twoLines, "no student's row", []string{"--sheet", l.file("in.csv", "a,b\nc,d\n"), "--out", l.dir + "/out.csv"}},
		{twoLines, "--gradescope is for one bot", []string{"banzai", "--gradescope", l.dir + "/results.json"}},
	} {
		expectAll(t, l.grade(c.rubric, append(c.args, "shenzi")...).Expect(1).Stderr.String(), c.want)
	}
	if _, err := os.Stat(l.dir + "/agon.db"); err == nil {
		t.Error("a refused command made the database")
	}
}

func TestFeedbackReplacesNoStrangersFile(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.file("pages/a.html", "mine")
	run := l.grade(twoLines, l.script("a", crashes), l.script("b", crashes), "--feedback", l.dir+"/pages").Expect(1)
	expectAll(t, run.Stderr.String(), "a.html is not from agon grade")
	expectAll(t, run.Stdout.String(), "a,,0.00")
	expectAll(t, l.read("pages/b.html"), "cheese")
	if l.read("pages/a.html") != "mine" {
		t.Error("the file was replaced")
	}
}

func TestGradeInACoursesOwnGame(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	rubric := l.file("rubric.toml", "[[opponent]]\nbot = 'one'\nrounds = 2\nmarks = 3\n[[opponent]]\nbot = 'two'\nrounds = 2\nmarks = 6")
	// A student may have an opponent's name. Against two others who also say 2, it shares the lead.
	student := l.script("class/one", "while read -r line; do echo 2; done")
	run := l.start("grade", l.shellGame("3", highest), rubric, student, l.script("class/low", "while read -r line; do echo 1; done"),
		"--format", "csv", "--feedback", l.dir+"/pages").Expect(0)
	if want := "team,id,mark,max,one,two\none,,5.00,9.00,3.00,2.00\nlow,,1.00,9.00,1.00,0.00\n"; run.Stdout.String() != want {
		t.Errorf("the marks are\n%swant\n%s", &run.Stdout, want)
	}
	if strings.Contains(run.Stderr.String(), "luck") {
		t.Errorf("every round repeats the first, so there is no luck:\n%s", &run.Stderr)
	}
	expectAll(t, l.read("pages/low.html"), "Round 1 against two", "scores 1,2,2", "These are 3 of 6.")
}

func TestGradeGivesNoMarkForUnplayedGames(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", strings.Replace(highest, "	case $answer in", "	case $answer in *boom*) exit 1;; esac\n	case $answer in", 1))
	const sheet = "Student,ID,Bot (7)\nGood,1,%s\nUnlucky,2,9\n"
	run := l.start("grade", game, l.file("rubric.toml", "[[opponent]]\nbot = 'one'\nrounds = 1\nmarks = 3"), "--format", "csv",
		l.script("good", "while read -r line; do echo 2; done"), l.script("unlucky", "while read -r line; do echo boom; done"),
		"--sheet", l.file("sheet.csv", fmt.Sprintf(sheet, "")), "--out", l.dir+"/sheet.csv").Expect(1)
	expectAll(t, run.Stdout.String(), "good,,3.00,3.00,3.00\n", "unlucky,,,3.00,\n")
	expectAll(t, run.Stderr.String(), "no mark for unlucky")
	if got := l.read("sheet.csv"); got != fmt.Sprintf(sheet, "3.00") {
		t.Errorf("the sheet is %q", got)
	}
}
