package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"agon/internal/testkit"
)

// TestTheGuide follows docs/own-game.md. A block marked sh is run, and one in
// another language is saved as the file that the sentence before it names last.
func TestTheGuide(t *testing.T) {
	t.Parallel()
	needPython(t)
	guide, err := os.ReadFile(filepath.Join(testkit.Root(), "docs/own-game.md"))
	if err != nil {
		t.Fatal(err)
	}
	l, shown := newLab(t), ""
	for _, block := range regexp.MustCompile("(?s)(?:`([^`\n]+)`[^`]*(?:`ask`.)?\n\n)?```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(guide), -1) {
		if block[2] != "sh" {
			testkit.File(t, l.dir, block[1], block[3])
			continue
		}
		cmd := testkit.Command(l.env, "sh", "-ec", block[3])
		cmd.Dir = l.dir
		shown += testkit.StartCmd(t, cmd).Expect(0).Stdout.String()
	}
	expectAll(t, shown, "Nim, seed", "survives a bot that talks nonsense", "messages split across reads", "[8] \nIt was ")
	l.expectClean(20, 2)
}

func TestNewKeepsWhatIsThere(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	testkit.File(t, l.dir, "mine/game.toml", "mine")
	expectAll(t, l.start("new", filepath.Join(l.dir, "mine")).Expect(1).Stderr.String(), "is not empty")
	expectAll(t, l.start("new", filepath.Join(l.dir, "x"), "--sample", "../..").Expect(1).Stderr.String(), "connect4")
}

func TestSamplesPassTheirChecks(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string]string{"nim": "", "connect4": "--set rows=4 --set columns=4", "goofspiel": "--seats 3 --set cards=4", "codingame": "--seats 3"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			game, flags := l.sample(name), strings.Fields(flags+" --clock 60s")
			expectAll(t, l.agon(append([]string{"check", game}, flags...)...), "ok    the replay can be shown", "checks passed")
			if name != "codingame" {
				if shown := l.agon(append([]string{"play", game, filepath.Join(game, "starter"), "random"}, "--clock", "60s")...); strings.Contains(shown, "fault") {
					t.Error(shown)
				}
			}
		})
	}
}

func TestStudentsHandInAClass(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.sample("connect4")
	class := func(name, move string) string {
		return testkit.File(t, l.dir, name, "class Player:\r\n  def move(self, board):\r\n    print('thinking')\r\n    return "+move+"\r\n")
	}
	left, right := class("left.py", "0"), filepath.Dir(class("right/player.py", "6"))
	flags := []string{"--set", "opening=0", "--clock", "60s"}
	play := func(bots ...string) string {
		return l.agon(append(append([]string{"play", game}, bots...), flags...)...)
	}
	expectAll(t, play(left, right), "Red plays column 0 and wins", "X . . . . . .\n    X . . . . . O\n", "thinking", "Seat 0, left.py: win")
	expectAll(t, play(left, "lookahead"), "Seat 1, lookahead: win")
	expectAll(t, play(class("wide.py", "7"), right), "fault: illegal: '7' is not one of the open columns")
	expectAll(t, play(class("wrong.py", "1 / 0"), right), "ZeroDivisionError")
}

func TestTheCodinGameAdapter(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.sample("codingame")
	testkit.File(t, game, "game.toml", "title = 'x'\nseats = 3\nreferee = ['python3', 'adapter.py', 'sh', 'theirs']\nclock = '60s'\n[settings]\nsend_seed = false")
	testkit.File(t, game, "theirs", `read -r first; for seat in 0 1 2; do
printf '###Input %s\n%s\nsecond\n###Output %s 2\n' $seat "${first#???}" $seat; read -r a; read -r b; echo "got $a,$b" >&2; done; echo '###End 1 02'`)
	echo := l.script("echo", "read -r a; read -r b; echo $b; echo $a")
	expectAll(t, l.agon("play", game, echo, echo, echo, "--referee"), "got second,Start 3", `{"end": {"scores": [0, 2, 0]}}`)
	expectAll(t, l.agon("play", game, echo, echo, echo, "--set", "send_seed=true", "--seed", "5"), "> Seed 5")
	expectAll(t, l.agon("play", game, echo, l.script("dead", ""), echo, "--referee"), "got ,\n", "Seat 0, echo: draw", "Seat 1, dead: loss")
}

func TestTheBotzoneAdapter(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.sample("botzone")
	afresh := testkit.File(t, l.dir, "afresh.py", `import json, sys
# print(">>>BOTZONE_REQUEST_KEEP_RUNNING<<<")
history = json.load(sys.stdin)
turn = history.get("data", 0)
assert history["responses"] == list(range(turn)) and len(history["requests"]) == turn + 1
print(json.dumps({"response": turn, "data": turn + 1}))`)
	stays := l.script("stays", `for cell in 8 7; do read -r line; echo "read $line" >&2; echo "{\"response\": $cell}"; echo '>>>BOTZONE_REQUEST_KEEP_RUNNING<<<'; done`)
	play := func(bots ...string) string {
		return l.agon(append([]string{"play", game, "--clock", "60s"}, bots...)...)
	}
	expectAll(t, play(afresh, stays), `{"cells": [0, 8, 1, 7, 2]}`, `read {"requests": [0], "responses": []}`+"\nread 1\n", "Seat 0, afresh.py: win, score 2")
	expectAll(t, play("random", l.script("babble", "echo hello")), "Seat 0, random: win", "'hello', which is not JSON")

	testkit.File(t, game, "example.py", `import json, sys
given = json.load(sys.stdin)
turn = len(given["log"]) // 2
print(json.dumps({"command": "request" if turn < 2 else "finish", "initdata": turn + 5, "display": [turn, given["initdata"]], "content": {"0": 0.25, "1": 0.125}}))`)
	expectAll(t, play(afresh, afresh, "--set", "send_seed=true", "--seed", "3"), `[0, {"seed": 3}]`, "[1, 5]", "[2, 5]", "Seat 0, afresh.py: win, score 0")
}

// peerGame lays another author's referee, unedited, beside an adapter.
func (l *lab) peerGame(adapter, variable, command, settings string) string {
	program, err := os.ReadFile(testkit.Peer(l.t, variable))
	game := l.sample(adapter)
	if err == nil {
		err = os.WriteFile(filepath.Join(game, "theirs"), program, 0o755)
	}
	if err != nil {
		l.t.Fatal(err)
	}
	testkit.File(l.t, game, "game.toml", "title = 'Peer'\nseats = 2\nclock = '60s'\nreferee = ['python3', 'adapter.py', "+command+"]\n[settings]\n"+settings)
	return game
}

func (l *lab) expectWinner(games int, winner string) {
	l.t.Helper()
	for _, row := range l.expectClean(games, 2) {
		if (row.Bot == winner) != (row.Result == "win") {
			l.t.Errorf("%+v", row)
		}
	}
}

func TestCodersStrikeBack(t *testing.T) {
	l := newLab(t)
	game := l.peerGame("codingame", "AGON_PEER_CSB", "'./theirs'", "send_seed = true")
	racer := func(name, thrust string) string {
		return testkit.File(t, l.dir, name, `#!/usr/bin/python3
import sys
input()
points = [input() for _ in range(int(input()))]
for pods in zip(*[sys.stdin] * 4):
    for pod in pods[:2]:
        print(points[int(pod.split()[5])], `+thrust+`, flush=True)`)
	}
	l.agon("run", game, racer("driver", "80"), racer("parked", "0"), "--rounds", "2", "--seed", "1")
	l.expectWinner(4, "driver")
}

func TestGomoku(t *testing.T) {
	l := newLab(t)
	game := l.peerGame("botzone", "AGON_PEER_GOMOKU", "'node', 'theirs'", "")
	player := func(name, cell string) string {
		return testkit.File(t, l.dir, name, "import json\nturn = len(json.loads(input())['responses'])\nprint(json.dumps({'response': "+cell+"}))")
	}
	l.agon("run", game, player("row.py", "{'x': 0, 'y': turn}"), player("gaps.py", "{'x': 9, 'y': 2 * turn}"))
	l.expectWinner(2, "row.py")
}
