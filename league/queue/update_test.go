package queue_test

import (
	"reflect"
	"strings"
	"testing"

	"agon/internal/testkit"
)

func TestUpdateAndCompareThroughWorkers(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	l.worker()
	flags := []string{"--nats", l.url(), "--points", "1", "--clock", "5m"}
	fixed := l.bot("fixed", "exit 1")
	l.agon(nil, append([]string{"run", "austerity", "shenzi", "banzai", fixed}, flags...)...).Expect(0)
	before := l.seats()

	testkit.File(t, fixed, "run", "#!/bin/sh\nexec ./shenzi \"$@\"\n")
	l.agon(nil, append([]string{"run", "austerity", "shenzi", "banzai", fixed, "--update"}, flags...)...).Expect(0)
	after, counted := l.seats(), l.seats("--versions=false")
	if len(after) != 2*10 || len(counted) != 2*6 || !reflect.DeepEqual(after[:2*6], before) {
		t.Errorf("before the update: %q\nafter it: %q", before, after)
	}
	for _, row := range counted {
		if row[5] != "" {
			t.Errorf("a worker played the old version: %q", row)
		}
	}

	// The games that are still queued at the verdict must not hold it up.
	verdict := l.agon(nil, append([]string{"compare", "austerity", "shenzi", l.bot("quits", "exit 1"), "--elo1", "400"}, flags...)...).Expect(0)
	if sentence := verdict.Stdout.String(); !strings.HasPrefix(sentence, "shenzi is stronger than quits") {
		t.Error(sentence)
	}
}
