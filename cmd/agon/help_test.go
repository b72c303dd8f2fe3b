package main

import (
	"regexp"
	"testing"
)

func TestHelpGivesOneDefaultForEachFlag(t *testing.T) {
	t.Parallel()
	if twice := regexp.MustCompile(`.*\(default.*\(default.*`).FindString(newLab(t).agon("run", "--help")); twice != "" {
		t.Error(twice)
	}
}
