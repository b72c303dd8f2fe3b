package source

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"agon/league/internal/csvfile"
)

func readList(data string) (string, error) {
	table, err := csvfile.Parse("list.csv", []byte(data))
	if err != nil {
		return "", err
	}
	found, err := (&Reader{Note: func(string) {}}).repositories(table, "/lists")
	var rows []string
	for _, s := range found {
		rows = append(rows, fmt.Sprint(s.Name, "|", strings.Join(append([]string{s.ID}, s.Partners...), "+"), "|", s.Contents.(*repository).url))
	}
	return strings.Join(rows, " "), err
}

func TestListsAsPeopleSaveThem(t *testing.T) {
	const want = "Zoë||https://example.org/a b||git@example.org:b.git"
	for _, list := range []string{
		"Zoë,https://example.org/a\nb,git@example.org:b.git",
		"\uFEFFteam,url\r\n\"Zoë\", https://example.org/a \r\n\r\nb,git@example.org:b.git\r\n,\r\n",
		"Gruppen\rAdresse;Gruppe\rhttps://example.org/a;Zo\xEB\rgit@example.org:b.git;b\r",
		"\tTutor\tTeam name\tRepository\n\tx\tZoë\thttps://example.org/a\n# late\n\ty\tb\tgit@example.org:b.git\n",
	} {
		if got, err := readList(list); err != nil || got != want {
			t.Errorf("%q: %s, %v", list, got, err)
		}
	}
	const classroom = "assignment_name,assignment_url,starter_code_url,github_username,roster_identifier,student_repository_url,group_name\n" +
		"bot,https://example.org/task,https://example.org/start,ann,1,https://example.org/a,red\n" +
		"bot,https://example.org/task,https://example.org/start,bo,2,https://example.org/b,blue\n" +
		"bot,https://example.org/task,https://example.org/start,cy,3,https://example.org/b,blue\n"
	if got, _ := readList(classroom); got != "red|1|https://example.org/a blue|2+3|https://example.org/b" {
		t.Errorf("GitHub Classroom's groups: %s", got)
	}
	if got, _ := readList(strings.Replace(classroom, "group_name", "note", 1)); !strings.HasPrefix(got, "ann|1|https://example.org/a bo|2|") {
		t.Errorf("GitHub Classroom's students: %s", got)
	}
	if got, _ := readList("team;id;url\na;7,00;/a\n;8.0;/b"); got != "a|7|/a 8|8|/b" {
		t.Errorf("an id must be a whole number, and stand in for a name: %s", got)
	}
	if got, _ := readList("team,id,url\na,7,-x.git\nb,8,ext::sh"); got != "a|7|/lists/-x.git b|8|/lists/ext::sh" {
		t.Errorf("what is no URL must be a path: %s", got)
	}
}

func TestDeadlines(t *testing.T) {
	for s, want := range map[string]time.Time{
		"2026-01-31 23:59":          time.Date(2026, 1, 31, 23, 59, 0, 0, time.Local),
		"2026-01-31T23:59:30+01:00": time.Date(2026, 1, 31, 22, 59, 30, 0, time.UTC),
		"2026-01-31 23:59 -0500":    time.Date(2026, 2, 1, 4, 59, 0, 0, time.UTC),
		"2026-01-31":                {}, // its start or its end?
		"01/02/2026 12:00":          {},
	} {
		if got, err := ParseDeadline(s); !got.Equal(want) || (err != nil) != want.IsZero() {
			t.Errorf("%s: %v, %v", s, got, err)
		}
	}
}

func FuzzList(f *testing.F) {
	f.Add("team,id,url\na,1,-b.git\n")
	f.Fuzz(func(t *testing.T, list string) {
		table, err := csvfile.Parse("list.csv", []byte(list))
		if err != nil {
			return
		}
		found, _ := (&Reader{Note: func(string) {}}).repositories(table, "/lists")
		for _, s := range found {
			if url := s.Contents.(*repository).url; s.Name == "" || strings.HasPrefix(url, "-") {
				t.Fatalf("%q has the URL %q", s.Name, url)
			}
		}
	})
}
