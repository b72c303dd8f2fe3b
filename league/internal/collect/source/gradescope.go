package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"agon/league/internal/team"
)

const (
	metadataFile = "submission_metadata.yml"
	maxMetadata  = 128 << 20 // it holds the autograder's output for every attempt
)

// gradescopeEntry has Ruby's symbols as keys.
type gradescopeEntry struct {
	Submitters []struct {
		Name  string `yaml:":name"`
		SID   string `yaml:":sid"`
		Email string `yaml:":email"`
	} `yaml:":submitters"`
}

func readGradescope(items []item, _ func(string)) (found []Submission, rest []item, err error) {
	at := slices.IndexFunc(items, func(it item) bool { return it.name == metadataFile })
	if at < 0 {
		return nil, nil, nil
	}
	var entries map[string]gradescopeEntry
	data, err := read(items[at], maxMetadata+1)
	if len(data) > maxMetadata {
		err = fmt.Errorf("it is larger than the limit of %d MiB", maxMetadata>>20)
	} else if err == nil {
		err = yaml.Unmarshal(data, &entries)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", metadataFile, err)
	}
	r := roster{}
	for _, it := range items {
		digits, ok := strings.CutPrefix(it.name, "submission_")
		if !ok || !it.isDir {
			if it.name != metadataFile {
				rest = append(rest, it)
			}
			continue
		}
		var names, ids []string
		for _, submitter := range entries[it.name].Submitters {
			names = append(names, submitter.Name)
			ids = append(ids, cmp.Or(submitter.SID, submitter.Email, it.name))
		}
		// A group is the same team whichever of its members handed in.
		if slices.Sort(ids); len(ids) == 0 {
			ids = []string{it.name}
		}
		slices.Sort(names)
		who := team.Identity{ID: ids[0], Partners: ids[1:], Name: cmp.Or(strings.Join(names, ", "), it.name), Platform: team.Gradescope}
		r.add(who, number(digits), it.as(""))
	}
	return r.list(), rest, nil
}
