package sheet

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	utf "golang.org/x/text/encoding/unicode"

	"agon/internal/hint"
	"agon/internal/testkit"
	"agon/league/internal/csvfile"
	"agon/league/internal/team"
)

func mark(platform team.Platform, id, name string, value float64, partners ...string) Mark {
	return Mark{Identity: team.Identity{Team: name, ID: id, Name: name, Platform: platform, Partners: partners}, Value: value}
}

func broken(id, name string) Mark {
	m := mark(team.Moodle, id, name, 0)
	m.AllFaults = true
	return m
}

// In these sheets, {old>new} is a cell that must change.
const (
	moodle = `Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed","Feedback comments"
"Participant 11","Zoë One",one@example.org,Submitted,{>7.50},10.00,Yes,"=two
lines"
"Participant 12","Zoë One",two@example.org,Submitted,{3.00>0.00},10.00,Yes,
"Participant 13","Student Three",three@example.org,"No submission",4.00,10.00,Yes,
`
	canvas = `Student,ID,SIS User ID,SIS Login ID,Section,Essay (7),Bot (8),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,10.00,(read only)
"One, Zoë",11,s100,zone,A,1.00,{>7.50},20
"Two, Student",12,s200,stwo,A,2.00,{"">"0.00"},40
`
)

func versions(sheet string) (before, after string) {
	for {
		plain, rest, found := strings.Cut(sheet, "{")
		before, after = before+plain, after+plain
		if !found {
			return before, after
		}
		var change string
		change, sheet, _ = strings.Cut(rest, "}")
		was, is, _ := strings.Cut(change, ">")
		before, after = before+was, after+is
	}
}

func TestFill(t *testing.T) {
	fromMoodle := []Mark{mark(team.Moodle, "11", "Zoë One", 7.5), mark(team.Moodle, "12", "Zoë One", 0), mark(team.Moodle, "99", "Student Three", 1)}
	german := "Kennung,Name,Status,Bewertung,Bestwertung,Änderbar\nTeilnehmer/in11,Zoë,Abgegeben,{>\"7,50\"},\"10,00\",Ja\n"
	for name, c := range map[string]struct {
		sheet, column string
		encoding      encoding.Encoding
		marks         []Mark
		notes         []string
	}{
		"Moodle": {sheet: moodle, marks: fromMoodle,
			notes: []string{"the team Student Three has no row", ":5: Student Three (13) has no team", ":4: Zoë One (12) had 3.00, and now has 0.00", `"Grade" for 2 of 3 rows`}},
		"marked UTF-8":         {sheet: moodle, encoding: utf.UTF8BOM, marks: fromMoodle},
		"UTF-16 and tabs":      {sheet: strings.ReplaceAll(moodle, ",", "\t"), encoding: utf.UTF16(utf.LittleEndian, utf.UseBOM), marks: fromMoodle},
		"unmarked UTF-16":      {sheet: moodle, encoding: utf.UTF16(utf.BigEndian, utf.IgnoreBOM), marks: fromMoodle},
		"CR and a title":       {sheet: strings.ReplaceAll("Marks 2026,,\n\n"+moodle, "\n", "\r"), marks: fromMoodle},
		"German":               {sheet: german, encoding: charmap.Windows1252, marks: fromMoodle},
		"semicolons":           {sheet: "sep=;\r\nID;Nom;Statut;Note;Max\r\nParticipant 11;Zoë, A;Remis;{>7,50};20\r\n", marks: fromMoodle, notes: []string{"out of 20 and the marks are out of 10"}},
		"Japanese":             {sheet: "ID,表示名,状態,評点,最大評点\n参加者11,ソ表,提出,{>7.50},10.00", encoding: japanese.ShiftJIS, marks: fromMoodle},
		"blind marking":        {sheet: "Id,Status,Grade,Max\nParticipant 11,Done,{>7.50},10\nParticipant 13,Absent,,10\n", marks: fromMoodle, notes: []string{":3: Participant 13 has no team"}},
		"blind, by identifier": {sheet: "Id,Status,Grade,Max\nParticipant 13,Absent,{>2.00},10\n", marks: []Mark{mark("", "", "participant-13", 2), mark("", "", "13", 1)}},
		"equal old marks":      {sheet: "Id,Name,Number,Status,Grade,Max\nParticipant 11,A,4711,Done,{10.00>7.50},10.00\n", marks: fromMoodle},
		"a short row":          {sheet: "Id,Name,Status,Note,Grade\nParticipant 11,A,Done{>,,7.50}\n", column: "grade", marks: fromMoodle},
		"a group whose number is a stranger's": {
			sheet: "Id,Name,Status,Group,Grade,Max\nParticipant 1,A,Done,Red_Team,{>6.00},10\nParticipant 2,B,Done,Blue,,10\nParticipant 3,C,Done,Red_Team,{>6.00},10\n",
			marks: []Mark{mark(team.Moodle, "2", "Red Team", 6)}},
		"groups that Moodle respells, or that the sheet lacks": {
			sheet: "Id,Name,Status,Group,Grade,Max\nParticipant 1,A,Done,Ben's,{>6.00},10\nParticipant 2,B,Done,R&D,{>5.00},10\nParticipant 3,C,Done,Blue,,10\n",
			marks: []Mark{mark(team.Moodle, "2", "Bens", 6), mark(team.Moodle, "7", "Ramp;D", 5), mark(team.Moodle, "3", "Green", 4)},
			notes: []string{"Green has no row"}},
		"the default group": {sheet: "Id,Name,Status,Group,Grade,Max\nParticipant 1,A,Done,Default group,{>6.00},10\n", marks: []Mark{mark(team.Moodle, "", "Default group", 6)}},
		"bots that did not play": {
			sheet: "Id,Name,Status,Grade,Max\nParticipant 1,A,Done,8.00,10\nParticipant 2,B,Done,{>0.00},10\n",
			marks: []Mark{broken("1", "A"), broken("2", "B")}, notes: []string{"A (1) keeps its 8.00"}},
		"Canvas, excused": {sheet: "Student,ID,Bot (8)\nA,1,EX\n", marks: []Mark{mark(team.Canvas, "1", "a", 1)}, notes: []string{`A (1) has "EX"`}},
		"Canvas, split names": {
			sheet: "LastName,FirstName,ID,Section,Bot (8)\nPoints Possible,,,,10\nOne,Zoë,1,A,{>1.00}\nTwo,Al,2,A,{>2.00}\n",
			marks: []Mark{mark(team.Canvas, "1", "x", 1), mark("", "", "Al Two", 2)}},
		"folders, by address": {sheet: moodle, marks: []Mark{mark("", "", "one@example.org", 7.5), mark("", "12", "x", 0), mark("", "", "zoe\u0308-one", 1)},
			notes: []string{"fits 2 students of one name"}},
		"two teams for a row": {sheet: "Id,Name,Status,Grade,Max\nParticipant 1,A,Done,,10\n", marks: []Mark{mark("", "1", "x", 1), mark("", "", "a", 2)},
			notes: []string{"fits both x and a"}},
		"Canvas":                {sheet: canvas, column: "Bot", marks: []Mark{mark(team.Canvas, "11", "onezoe", 7.5), mark(team.Canvas, "12", "two", 0)}},
		"Canvas, by name":       {sheet: canvas, column: "8", marks: []Mark{mark("", "", "Zoë One", 7.5), mark(team.Blackboard, "stwo", "x", 0), mark(team.Moodle, "11", "y", 1)}},
		"a Gradescope pair":     {sheet: "Student;ID;SIS;Bot (8)\nA;1;s1;{>2,25}\nB;2;s2;{>2,25}\n", marks: []Mark{mark(team.Gradescope, "s1", "A, B, C", 2.25, "s2", "s3")}, notes: []string{"a member, s3,"}},
		"Canvas, numbered name": {sheet: "Student,ID,Bot (8)\nStudent 2,1,{>1.00}\n", marks: []Mark{mark(team.Canvas, "1", "x", 1)}},
	} {
		t.Run(name, func(t *testing.T) {
			before, want := versions(c.sheet)
			if c.encoding != nil {
				before, _ = c.encoding.NewEncoder().String(before)
				want, _ = c.encoding.NewEncoder().String(want)
			}
			path := testkit.File(t, t.TempDir(), "in.csv", before)
			s, err := Open(path, c.column)
			if err != nil {
				t.Fatal(err)
			}
			account, err := s.Fill(path, c.marks, 10)
			if got, _ := os.ReadFile(path); err != nil || string(got) != want {
				t.Errorf("%v\n got %q\nwant %q", err, got, want)
			}
			for _, note := range c.notes {
				if !strings.Contains(strings.Join(account.Notes, "\n"), note) {
					t.Errorf("no %q in %q", note, account.Notes)
				}
			}
		})
	}
}

func TestAnEarlierOutputLosesNoMark(t *testing.T) {
	const sheet = "Id,Name,Status,Grade,Max\nParticipant 1,A,Done,%s,10\nParticipant 2,B,Done,%s,10\n"
	earlier, b := fmt.Sprintf(sheet, "8.00", "0.00"), mark(team.Moodle, "2", "B", 5)
	for name, c := range map[string]struct {
		marks          []Mark
		want, withheld string
	}{
		"a bot that did not play": {[]Mark{broken("1", "A"), b}, earlier, "A"},
		"a team that is left out": {[]Mark{b}, earlier, ""},
		"a bot that played worse": {[]Mark{mark(team.Moodle, "1", "A", 1)}, fmt.Sprintf(sheet, "1.00", ""), ""},
	} {
		dir := t.TempDir()
		s, err := Open(testkit.File(t, dir, "in.csv", fmt.Sprintf(sheet, "", "")), "")
		if err != nil {
			t.Fatal(err)
		}
		out := testkit.File(t, dir, "out.csv", earlier)
		account, err := s.Fill(out, c.marks, 10)
		if got, _ := os.ReadFile(out); string(got) != c.want || (err != nil) != (c.want == earlier) || strings.Join(account.Withheld, "") != c.withheld {
			t.Errorf("%s: %q, %+v, %v", name, got, account, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	gradebook, _ := versions(canvas)
	for _, c := range []struct{ sheet, column, want string }{
		{gradebook, "", `it has 2 assignments; name one with --column: "Essay (7)", "Bot (8)"`},
		{gradebook, "ID", `no column "ID"`},
		{"Id,Name,Status,Grade,Scale\nParticipant 1,A,Done,,Pass\n", "", "cannot tell which column"},
		{"team,mark\nred,good\n", "", "no student's row"},
		{"", "", "no student's row"},
	} {
		_, err := Open(testkit.File(t, t.TempDir(), "in.csv", c.sheet), c.column)
		if err == nil || !strings.Contains(err.Error()+"; "+hint.Of(err), c.want) {
			t.Errorf("%v; %s\nwant %s", err, hint.Of(err), c.want)
		}
	}
}

func TestGradescope(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results", "results.json")
	err := WriteGradescope(path, Results{Score: 10.0 / 3, Output: "<b>", Tests: []Test{{Name: "check", MaxScore: 2}}, Leaderboard: []Ranking{{"wins", 4}}})
	data, _ := os.ReadFile(path)
	compact, _ := json.Marshal(json.RawMessage(data))
	want := `{"score":3.33,"output":"\u003cb\u003e","tests":[{"name":"check","score":0,"max_score":2,"output":""}],` +
		`"leaderboard":[{"name":"wins","value":4}],"output_format":"text","test_output_format":"text","test_name_format":"text"}`
	if err != nil || string(compact) != want {
		t.Errorf("%s: %v", compact, err)
	}
}

func FuzzFill(f *testing.F) {
	for _, sheet := range []string{moodle, canvas} {
		before, _ := versions(sheet)
		f.Add([]byte(before), "")
		f.Add([]byte(before), "Bot")
	}
	f.Fuzz(func(t *testing.T, data []byte, column string) {
		table, err := csvfile.Parse("x", data)
		if err != nil {
			return
		}
		if s, err := newSheet(table, column); err == nil {
			claims, _ := s.claims([]Mark{mark("", "11", "x", 1)})
			if _, _, err := s.filled(claims, 1); err != nil {
				t.Fatal(err)
			}
		}
	})
}
