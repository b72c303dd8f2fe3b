package csrobots

import (
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/game"
)

func lastPosition(t *rapid.T, recorder *Recorder) (last *Game) {
	record, err := recorder.Record()
	if err == nil {
		err = Replay(record, func(step game.Step) bool {
			last = step.Position.(*Game)
			return true
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return last
}

func readTestdata(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPlaythrough(t *testing.T) {
	var got strings.Builder
	err := Replay(readTestdata(t, "playthrough.json"), func(step game.Step) bool {
		got.WriteString(step.Note + "\n" + step.Position.String())
		return true
	})
	if err != nil || got.String() != string(readTestdata(t, "playthrough.txt")) {
		t.Errorf("error %v after\n%s", err, &got)
	}
}

func TestRecordIsCompact(t *testing.T) {
	recorder := NewRecorder(scenario(t, pondMap, pondItems), 1)
	for _, line := range []string{"1 move s", "1 move s", "2 pick 7 13 13"} {
		command, _ := ParseCommand(line)
		recorder.Add(map[RobotID]Command{0: command})
	}
	if record, _ := recorder.Record(); !strings.HasSuffix(string(record), `"scripts":["2*1 move s;2 pick 13"]}`) {
		t.Errorf("got %s", record)
	}
}

func TestDamagedRecords(t *testing.T) {
	const start = `{"map":"@","items":"robot 0 1 1 @ (0,0)","scripts":`
	for _, record := range []string{``, `{}`, start + `["",""]}`, start + `["0*1 drop"]}`, start + `["1 fly"]}`} {
		if Replay(game.Record(record), func(game.Step) bool { return true }) == nil {
			t.Errorf("%s was replayed", record)
		}
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(readTestdata(f, "playthrough.json"))
	f.Fuzz(func(t *testing.T, record []byte) {
		steps := 0
		Replay(record, func(step game.Step) bool {
			if strings.Contains(step.Note, "\n") || step.Position.String() == "" {
				t.Fatalf("bad step %q", step.Note)
			}
			steps++
			return steps < 100
		})
	})
}
