package queue_test

import (
	"testing"

	"agon/internal/testkit"
)

func TestWorkersGiveTheSameMarks(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	rubric := testkit.File(t, l.dir, "rubric.toml", "check = 1\n[[opponent]]\nbot = 'scar@0'\nrounds = 2\nmarks = 4")
	args := []string{"grade", "austerity", rubric, l.bot("student", ""), "--points", "3", "--clock", "5m", "--format", "csv"}
	worker := l.worker()
	there := l.agon(nil, append(args, "--name", "there", "--nats", l.url())...).Expect(0).Stdout.String()
	here := l.agon(nil, append(args, "--name", "here")...).Expect(0).Stdout.String()
	worker.Await(&worker.Stderr, `msg=played`)
	if want := "team,id,mark,max,check,scar@0\nstudent,,5.00,5.00,1.00,4.00\n"; here != want || there != want {
		t.Errorf("the marks are\n%shere, and\n%son a worker", here, there)
	}
}
