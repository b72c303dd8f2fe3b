package main

import (
	"encoding/csv"
	"os"
	"strings"
	"testing"
)

func TestRankingUnderPseudonyms(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	run := []string{"run", "austerity", "--points", "1", "--clock", "60s", "--name", "lovelace and friends", "shenzi",
		l.submission("lovelace", "11", "Ada Lovelace", wilds), l.script("=hopper", "echo I am Hopper; cat")}
	l.agon(append(run, l.script("turing", wilds))...)
	l.agon(append(run, "--update")...)

	key := l.agon("report", l.dir+"/site", "--pseudonyms")
	rows, err := csv.NewReader(strings.NewReader(key)).ReadAll()
	if err != nil || len(rows) != 4 {
		t.Fatalf("the key is\n%s%v", key, err)
	}
	page := l.read("site/index.html")
	for i, want := range []string{"team,id,name", "'=hopper,,", "lovelace,11,Ada Lovelace", "turing,,"} {
		if got := strings.Join(rows[i][1:], ","); got != want || !strings.Contains(page, rows[i][0]) {
			t.Errorf("row %d of the key is %q, want %q and a pseudonym that is on the page", i, rows[i], want)
		}
	}
	if first, second := strings.Index(page, ">shenzi<"), strings.Index(page, rows[2][0]); first < 0 || first > second || second > strings.Index(page, rows[1][0]) {
		t.Errorf("the ranking is not shenzi, lovelace, hopper:\n%s", page)
	}
	for _, name := range []string{"lovelace", "hopper", "turing", "bot-"} {
		if strings.Contains(strings.ToLower(page), name) {
			t.Errorf("the page has %q", name)
		}
	}
	if files, _ := os.ReadDir(l.dir + "/site"); len(files) != 2 {
		t.Errorf("the folder has more than the page and its assets: %v", files)
	}
	if again := l.agon("report", l.dir+"/site", "--pseudonyms", "--all"); again != key {
		t.Errorf("the key was\n%sand is\n%s", key, again)
	}

	l.agon("report", l.dir+"/named")
	expectAll(t, l.start("report", l.dir+"/named", "--pseudonyms").Expect(1).Stderr.String(), "holds a report with names")
}
