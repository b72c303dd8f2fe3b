package source

import (
	"cmp"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"agon/league/internal/team"
)

// platforms lists the readers of downloads. Each finds no submission in
// another's. It also returns the items that it has no use for.
var platforms = []struct {
	name team.Platform
	read func(items []item, note func(string)) ([]Submission, []item, error)
}{
	{team.Gradescope, readGradescope},
	{team.Moodle, readMoodle},
	{team.Blackboard, readBlackboard},
	{team.Canvas, readCanvas},
}

// A roster gathers the files of each id's latest attempt.
type roster map[string]*Submission

// add ignores an attempt that is older than the one held.
func (r roster) add(who team.Identity, attempt int64, files Files) {
	key := cmp.Or(who.ID, who.Name)
	switch held := r[key]; {
	case held == nil || attempt > held.Attempt:
		r[key] = &Submission{Identity: who, Contents: files, Attempt: attempt}
	case attempt == held.Attempt:
		held.Contents = append(held.Contents.(Files), files...)
	}
}

func (r roster) list() (found []Submission) {
	for _, id := range slices.Sorted(maps.Keys(r)) {
		found = append(found, *r[id])
	}
	return found
}

func number(digits string) int64 {
	n, _ := strconv.ParseInt(digits, 10, 64)
	return n
}

// NAME_ID_assignsubmission_PLUGIN_, as a folder or before a file's name. The
// group of those who are in no group has no ID.
var moodleName = regexp.MustCompile(`^(.*?)(?:_(\d+))?_assignsubmission_([a-z]+)(?:_(.*))?$`)

func readMoodle(items []item, _ func(string)) (found []Submission, rest []item, err error) {
	r := roster{}
	for _, it := range items {
		switch match := moodleName.FindStringSubmatch(it.name); {
		case match == nil || !it.isDir && match[4] == "":
			rest = append(rest, it)
		case match[3] == "file":
			r.add(team.Identity{ID: match[2], Name: match[1], Platform: team.Moodle}, 0, it.as(match[4]))
		}
	}
	// A download has one attempt for each team, and only times order two downloads.
	found = r.list()
	for i := range found {
		for _, e := range found[i].Contents.(Files) {
			found[i].Attempt = max(found[i].Attempt, e.Time.Unix())
		}
	}
	return found, rest, nil
}

var (
	// ASSIGNMENT_USERNAME_attempt_DATETIME, then _FILE or, for the receipt, .txt.
	blackboardName = regexp.MustCompile(`^(.+)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)$`)
	receiptName    = regexp.MustCompile(`^[^:\n]+:\s*(.*\S)\s*\(([^()\s]+)\)`)
)

func readBlackboard(items []item, _ func(string)) (found []Submission, rest []item, err error) {
	// Both ASSIGNMENT and USERNAME may hold underscores. The receipt says
	// where they part; without one, the part that all share is the assignment.
	students := map[string]team.Identity{}
	var matches [][]string
	shared := ""
	for _, it := range items {
		match := blackboardName.FindStringSubmatch(it.name)
		if matches = append(matches, match); match == nil {
			continue
		}
		for shared = cmp.Or(shared, "_"+match[1]); !strings.HasPrefix("_"+match[1], shared); {
			shared = shared[:len(shared)-1]
		}
		if match[3] != "" || it.isDir {
			continue
		}
		receipt, _ := read(it, 1024)
		if who := receiptName.FindStringSubmatch(strings.ToValidUTF8(string(receipt), "?")); who != nil && strings.HasSuffix(match[1], "_"+who[2]) {
			students[match[1]] = team.Identity{ID: who[2], Name: who[1], Platform: team.Blackboard}
			shared = shared[:min(len(shared), 1+len(match[1])-len(who[2]))]
		}
	}
	r := roster{}
	for i, match := range matches {
		if match == nil {
			rest = append(rest, items[i])
			continue
		}
		who, known := students[match[1]]
		if !known {
			username := match[1][strings.LastIndex(shared, "_"):]
			who = team.Identity{ID: username, Name: username, Platform: team.Blackboard}
		}
		if match[3] != "" { // an attempt that is only a comment replaces none
			r.add(who, number(strings.ReplaceAll(match[2], "-", "")), items[i].as(match[3]))
		}
	}
	return r.list(), rest, nil
}

var (
	// NAME_USERID_FILEID_FILE, with _LATE after the name if it was late.
	canvasName = regexp.MustCompile(`^(.*?)(?:_LATE|_late)?_(\d+)_(\d+)_(.+)$`)
	canvasText = regexp.MustCompile(`_\d+_(?:text|link)\.html$`)
	// A file that is handed in again gains -1, -2 before its last extension.
	canvasRepeat = regexp.MustCompile(`^(.+)-\d{1,2}((?:\.[^.]*)?)$`)
)

func readCanvas(items []item, note func(string)) (found []Submission, rest []item, err error) {
	type upload struct {
		item
		who  team.Identity
		file string
		id   int64
	}
	latest, older := map[[2]string]upload{}, map[string][]string{}
	strangers := 0
	for _, it := range items {
		match := canvasName.FindStringSubmatch(it.name)
		if match == nil || it.isDir {
			if rest = append(rest, it); !canvasText.MatchString(it.name) {
				strangers++
			}
			continue
		}
		u := upload{it, team.Identity{ID: match[2], Name: match[1], Platform: team.Canvas}, canvasRepeat.ReplaceAllString(match[4], "$1$2"), number(match[3])}
		key := [2]string{u.who.ID, u.file}
		if held, taken := latest[key]; taken {
			if held.id > u.id {
				held, u = u, held
			}
			older[u.who.ID] = append(older[u.who.ID], held.name)
		}
		latest[key] = u
	}
	// The pattern is loose enough for a stray file in a plain folder to fit it.
	if len(items)-len(rest) <= strangers {
		return nil, nil, nil
	}
	r, newest := roster{}, map[string]int64{}
	for _, u := range slices.SortedFunc(maps.Values(latest), func(a, b upload) int { return cmp.Compare(a.name, b.name) }) {
		r.add(u.who, 0, u.as(u.file))
		newest[u.who.ID] = max(newest[u.who.ID], u.id)
	}
	found = r.list()
	for i, s := range found {
		found[i].Attempt = newest[s.ID]
		for _, name := range older[s.ID] {
			note("left out " + name + ", which was handed in again")
		}
	}
	return found, rest, nil
}

// read returns the start of an item that is a file.
func read(it item, most int64) ([]byte, error) {
	if it.isDir || !it.entries[0].Mode.IsRegular() {
		return nil, nil
	}
	file, err := it.entries[0].Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, most))
}
