package sheet

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
)

// Results is what a Gradescope autograder reports of one submission.
type Results struct {
	Score       float64   `json:"score"`
	Output      string    `json:"output"` // shown above the tests
	Tests       []Test    `json:"tests,omitempty"`
	Leaderboard []Ranking `json:"leaderboard,omitempty"`
}

// A Test is one line of the rubric.
type Test struct {
	Name     string  `json:"name"`
	Score    float64 `json:"score"`
	MaxScore float64 `json:"max_score"`
	Output   string  `json:"output"`
}

// A Ranking is one column of the class's leaderboard.
type Ranking struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// WriteGradescope writes results.json at path, and makes its folder if need be.
func WriteGradescope(path string, r Results) error {
	r.Score, r.Tests = round(r.Score), slices.Clone(r.Tests)
	for i := range r.Tests {
		r.Tests[i].Score = round(r.Tests[i].Score)
	}
	// The outputs quote the bot, so Gradescope must not take them for HTML.
	data, err := json.MarshalIndent(struct {
		Results
		OutputFormat     string `json:"output_format"`
		TestOutputFormat string `json:"test_output_format"`
		TestNameFormat   string `json:"test_name_format"`
	}{r, "text", "text", "text"}, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return replaceFile(path, append(data, '\n'))
}
