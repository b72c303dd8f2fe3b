package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
)

// needPython skips a test where bots could not find Python on their own PATH.
func needPython(t testing.TB) { testkit.Need(t, "/usr/bin/python3") }

// sample writes a sample game into the lab.
func (l *lab) sample(name string) string {
	needPython(l.t)
	dir := filepath.Join(l.dir, name)
	l.agon("new", dir, "--sample", name)
	return dir
}

// shellGame writes a game whose referee is a shell script, with the house bots
// "one" and "two", which always answer with that number.
func (l *lab) shellGame(seats, referee string) string {
	testkit.File(l.t, l.dir, "game/game.toml", "title = 'A <b>Test</b>'\nseats = "+seats+"\nreferee = ['sh', 'referee']\nclock = '60s'\n[settings]\nsize = 1\n")
	testkit.File(l.t, l.dir, "game/referee", "read -r start\n"+referee+"\n")
	l.script("game/bots/one", "while read -r line; do echo 1; done")
	l.script("game/bots/two.sh", "while read -r line; do echo 2; done")
	return filepath.Join(l.dir, "game")
}

// highest is a referee for any number of seats, whose scores are their answers.
const highest = `seats=${start#*'"seats": '}; scores=
for seat in $(seq 0 $((${seats%%,*} - 1))); do
	echo "{\"ask\": {\"$seat\": \"go\"}}"; read -r answer
	case $answer in *'": "'[1-9]'"}, '*) answer=${answer#*'": "'}; score=${answer%%'"'*};; *) score=0;; esac
	scores=$scores${scores:+,}$score
done
echo "{\"frame\": {\"text\": \"scores $scores\", \"caption\": \"the end\"}}"
echo "{\"end\": {\"scores\": [$scores]}}"`

func expectAll(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func TestAFolderPlaysInEveryFormat(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		format       string
		seats, games int
	}{{"round-robin", 2, 12}, {"round-robin", 4, 4}, {"gauntlet", 2, 6}, {"swiss", 2, 8}} {
		l := newLab(t)
		game := l.shellGame("[2, 8]", highest)
		l.agon("run", game, l.script("four", "read l; echo 4"), l.script("three", "read l; echo 3"), "two", "one", "--format", c.format, "--seats", fmt.Sprint(c.seats))
		l.expectClean(c.games, c.seats)
		if order := l.agon("standings", "--format", "csv"); !strings.Contains(order, "\n1,four,") ||
			c.format == "round-robin" && !regexp.MustCompile(`(?s)2,three.*3,two.*4,one`).MatchString(order) {
			t.Errorf("%+v:\n%s", c, order)
		}
	}
}

func TestCompareInAFolder(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", `echo "{\"frame\": {\"text\": \"$(echo "$start" | tr -cd 0-9)\"}}"; `+highest)
	expectAll(t, l.agon("compare", game, "two", "one"), "two is stronger")
}

func TestWhatStartsABot(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("5", highest)
	manifest := func(run string) {
		testkit.File(t, game, "game.toml", "title = 'x'\nseats = 5\nreferee = ['sh', 'referee']\nclock = '60s'\nrun = "+run)
	}
	manifest("['sh', 'harness.class']")
	testkit.File(t, game, "kit/harness.class", `read l; tail -n 1 "${AGON_BOT_FILE:-answer}"`)
	bots := []string{
		"two.sh", l.script("executable.class", "3"), testkit.File(t, l.dir, "plain", "4\n"),
		filepath.Dir(testkit.File(t, l.dir, "class/answer", "5\n")), filepath.Dir(l.script("program/run", "read l; echo 6")),
	}
	play := append([]string{"play", game}, bots...)
	expectAll(t, l.agon(play...), "scores 2,3,4,5,6")

	manifest("['./main', '7']")
	l.script("class/main", "read l; echo $1")
	expectAll(t, l.agon(play...), "scores 2,0,0,7,6", "fault: start: cannot run ./main of plain: there is no such file")

	// A command that no bot could start is the game's mistake, and nobody's loss.
	manifest("['pyhton9']")
	expectAll(t, l.start(play...).Expect(1).Stderr.String(), `no program "pyhton9"`)
	os.Chmod(l.script("game/kit/run", ""), 0o644)
	expectAll(t, l.start(play...).Expect(1).Stderr.String(), "chmod +x")
	os.Remove(filepath.Join(game, "kit/run"))
	l.script("game/kit/run", "read l; echo 8")
	expectAll(t, l.agon(play...), "scores 8,8,8,8,8")
}

func TestASeatWithAFaultIsEndedWhileOthersPlayOn(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", `echo '{"ask": {"0": "go"}}'; read -r answer; echo '{"fault": {"0": "out"}}'
echo '{"ask": {"1": "go"}}'; read -r answer; echo '{"end": {"scores": [1, 0]}}'`)
	// The lock shows from outside that the bot's processes live.
	lock := testkit.File(t, l.dir, "gate/lock", "")
	testkit.Need(t, "flock")
	cmd := testkit.Command(l.env, "agon", "play", game, l.script("stubborn", "exec 9<"+lock+"; flock 9; echo 1; sleep 1000"), "-", "--allow", filepath.Dir(lock))
	keys, _ := cmd.StdinPipe()
	play := testkit.StartCmd(t, cmd)
	play.Await(&play.Stdout, "you +< go")
	testkit.Start(t, nil, "flock", lock, "true").Expect(0)
	io.WriteString(keys, "1\n")
	expectAll(t, play.Expect(0).Stdout.String(), "Seat 1, you: win", "fault: illegal: out")
}

func TestEightSeatsPlayOnAfterFaults(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("8", highest)
	shown := l.agon("play", game, "one", testkit.File(t, l.dir, "broken", "no program"), l.script("dead", "echo oops >&2; exit 3"), "two", "one", "one", "one", "one")
	expectAll(t, shown, "scores 1,0,0,2,1,1,1,1", "Seat 3, two: win", "fault: start", "fault: disconnect", "oops")
}

func TestAFolderIsPartOfItsTournament(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", highest)
	run := func(args ...string) *testkit.Process {
		cmd := testkit.Command(append(l.env, "AGON_DB=agon.db"), "agon", append([]string{"run", ".", "one", "two"}, args...)...)
		cmd.Dir = game // with the database inside it
		return testkit.StartCmd(t, cmd)
	}
	l.script("game/student", "read l; echo 3")
	expectAll(t, run("student", "--allow", l.dir, "--name", "other").Expect(0).Stderr.String(),
		"student lies inside the game's folder", "the game "+game+" lies in a folder that bots may read")
	run().Expect(0)
	testkit.File(t, game, "__pycache__/rules.pyc", "")
	expectAll(t, run("--rounds", "2").Expect(0).Stderr.String(), "resuming game: 2 of 4")
	expectAll(t, run("--set", "size=2").Expect(1).Stderr.String(), "size was 1 and is 2")
	expectAll(t, run("--set", "size=big").Expect(1).Stderr.String(), "not a whole number")
	expectAll(t, run("--seats", "3").Expect(1).Stderr.String(), "has 2 seats")
	testkit.File(t, game, "data", "new")
	expectAll(t, run().Expect(1).Stderr.String(), "the game's folder is different")
	testkit.File(t, game, "game.toml", "title = 'x'\n\nseats = 9\n")
	expectAll(t, run().Expect(1).Stderr.String(), "game.toml:3: seats must be")
}

func TestABotSeesTheKitAndNothingElse(t *testing.T) { onEach(t, everyHost, seeTheKit) }

func seeTheKit(t *testing.T, l *lab) {
	game := l.shellGame("2", `echo "$start" >&2; cat secret >&2; `+highest)
	testkit.File(t, game, "secret", "the answers\n")
	testkit.File(t, game, "kit/lib/shared", "from the kit\n")
	testkit.File(t, l.dir, "student/lib/shared", "from the student\n")
	testkit.File(t, l.dir, "student/lib/own", "its own\n")
	l.script("student/run", "cat lib/* secret ../secret "+game+"/secret "+l.dir+"/*/*/*/secret >&2; read l; echo 3")
	shown := l.agon("play", game, filepath.Join(l.dir, "student"), "one", "--referee", "--seed", "7", "--set", "size=5")
	referee, bots, _ := strings.Cut(shown, "stderr of student")
	expectAll(t, referee, "the answers", `"seats": 2, "seed": 7, "settings": {"size":5}`, `referee > {"ask": {"0": "go"}}`, "0 student < go", "0 student > 3")
	expectAll(t, bots, "its own\nfrom the kit\n")
	if strings.Contains(bots, "the answers") || strings.Contains(bots, "from the student") {
		t.Error(bots)
	}
}

func TestARefereeThatCrashesLeavesOneGameUnplayed(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", `echo '{"ask": {"0": "go", "1": "go"}}'; read -r answer
case $answer in *'"0": "boom", "1": "1"'*) [ -e `+l.dir+`/gate/mended ] || { echo division by zero >&2; exit 3; };; esac
echo '{"end": {"scores": [0, 0]}}'`)
	testkit.File(t, l.dir, "gate/made", "")
	args := []string{"run", game, l.script("boom", "read l; echo boom"), "one", "two", "--allow", filepath.Join(l.dir, "gate")}
	run := l.start(args...).Expect(1)
	expectAll(t, run.Stderr.String(), "unplayed", `stopped without an "end" after its line 1`, "status 3", "division by zero", "a corrected referee needs a new tournament")
	if rows := l.seats(); len(rows) != 10 || slices.ContainsFunc(rows, func(r seatRow) bool { return r.Fault != "" }) {
		t.Errorf("%+v", rows)
	}
	testkit.File(t, l.dir, "gate/mended", "")
	l.agon(args...)
	l.expectClean(6, 2)
}

func TestARefereeThatMisbehavesIsStopped(t *testing.T) {
	t.Parallel()
	for referee, want := range map[string]string{
		`echo hello; sleep 1000`:    "line 1 from the referee, `hello`: each line must be one JSON object",
		`cat /dev/zero`:             "limit of 1 MiB for a line",
		`kill -SEGV $$`:             `stopped without an "end"`,
		`echo why >&2; sleep 1000#`: "why",
	} {
		l := newLab(t)
		game := l.shellGame("2", strings.TrimSuffix(referee, "#"))
		if strings.HasSuffix(referee, "#") {
			testkit.File(t, game, "game.toml", "title = 'x'\nseats = 2\nreferee = ['sh', 'referee']\nclock = '60s'\nreferee_clock = '100ms'")
		}
		play := l.start("play", game, "one", "two").Expect(1)
		expectAll(t, play.Stderr.String(), want)
		play.ExpectNoSurvivors()
	}
	l := newLab(t)
	game := l.shellGame("2", "")
	testkit.File(t, game, "game.toml", "title = 'x'\nseats = 2\nreferee = ['pyhton9']\nclock = '1s'")
	expectAll(t, l.start("run", game, "one", "two").Expect(1).Stderr.String(), `"pyhton9"`)
}

// serve starts the daemon, and returns the URLs of its NATS server and its pages.
func (l *lab) serve() (nats, site string) {
	l.env = append(l.env, "AGON_TOKEN=open-sesame")
	for _, service := range []string{"HTTP", "REVERSI", "DICE", "NATS"} {
		l.env = append(l.env, "AGON_"+service+"_LISTEN=127.0.0.1:0")
	}
	daemon := l.start("serve")
	address := func(service string) string {
		return daemon.Await(&daemon.Stderr, "service="+service+` address=(127.0.0.1:\d+)`)[1]
	}
	return "nats://" + address("nats"), "http://" + address("web")
}

func TestWorkersAndPagesNeedNoFolder(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", highest)
	l.script("game/kit/harness", `read l; cat "$AGON_BOT_FILE"`)
	testkit.File(t, game, "game.toml", "title = 'A <b>Test</b>'\nseats = 2\nreferee = ['sh', 'referee']\nclock = '60s'\nrun = ['./harness']")
	nats, site := l.serve()
	run := l.start("run", game, testkit.File(t, l.dir, "seven.txt", "7\n"), "one", "--nats", nats)
	run.Await(&run.Stderr, "worker")
	os.RemoveAll(game)
	testkit.Start(t, append(l.env, "TMPDIR="+testkit.Dir(t), "AGON_NATS_URL="+nats), "agon", "work")
	run.Expect(0)
	if first := l.expectClean(2, 2)[0]; first.Score+l.seats()[1].Score != 8 {
		t.Errorf("%+v", first)
	}

	get := func(path string) string {
		response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Get(site + path)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return string(body)
	}
	expectAll(t, l.agon("replay", "1"), "[0] the end\nscores 7,1")
	expectAll(t, get("/api/tournaments/game/games/1"), `"text":"scores 7,1"`)
	expectAll(t, get("/"), "A &lt;b&gt;Test&lt;/b&gt;")
	expectAll(t, get("/tournaments/game/game-1.html"), ">scores 7,1<", "A &lt;b&gt;Test&lt;/b&gt;")
	l.agon("report", filepath.Join(l.dir, "report"))
	page, _ := os.ReadFile(filepath.Join(l.dir, "report/tournaments/game/game-1.html"))
	expectAll(t, string(page), ">scores 7,1<")
}

func TestAWorkerFitsLargeGamesToItsDescriptors(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"run", l.shellGame("8", `echo '{"end": {"scores": [1, 0, 0, 0, 0, 0, 0, 0]}}'`)}
	for seat := range 8 {
		args = append(args, l.script(fmt.Sprint("bot", seat), "read l"))
	}
	nats, _ := l.serve()
	run := l.start(append(args, "--nats", nats)...)
	// There is room for four games of two seats, or for one of these.
	worker := l.limited("-n 150", "work", "--nats", nats, "--jobs", "4")
	run.Expect(0)
	l.expectClean(8, 8)
	if log := worker.Stderr.String(); strings.Contains(log, "cannot play") {
		t.Error(log)
	}
}

func TestCheckFindsMistakesInAGame(t *testing.T) {
	t.Parallel()
	const ask = `echo '{"ask": {"0": "go", "1": "go"}}'; read -r answer; `
	const end = `; echo '{"end": {"scores": [0, 0]}}'`
	for referee, want := range map[string]string{
		"exit": "FAIL  the game ends",
		`echo '{"fault": {"1": "too small"}}'` + end:                    "the house bot two has a fault: illegal: too small",
		`echo '{"frame": {"text": "", "svg": "<svg><g></svg>"}}'` + end: "the SVG of frame 0",
		`echo "{\"send\": {\"0\": \"$(date +%N)\"}}"` + end:             "FAIL  the game follows its seed",
		ask + `case $answer in *timeout*) exit;; esac` + end:            "FAIL  the referee survives a bot that is silent",
		ask + `case $answer in *disconnect*) exit;; esac` + end:         "FAIL  the referee survives a bot that is dead",
		ask + `case $answer in *'"-1"'*) exit;; esac` + end:             "> -1",
	} {
		l := newLab(t)
		expectAll(t, l.start("check", l.shellGame("2", referee)).Expect(1).Stdout.String(), want)
	}
}

func TestCheckReachesTheMiddleOfAGameBetweenBotsOfChance(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	// Seat 1 must repeat what seat 0 made up. Only its next answer is read carelessly.
	game := l.shellGame("2", `ask() { echo "{\"ask\": {\"$1\": \"$2\"}}"; read -r answer; }
number() { echo "${answer#*'": "'}" | tr -cd 0-9; }
ask 0 new; word=$(number); ask 1 "$word"
if [ "${#word}" = 9 ] && [ "$(number)" = "$word" ]; then ask 1 more; case $answer in *nonsense*) exit;; esac; fi
echo '{"end": {"scores": [0, 0]}}'`)
	for _, bot := range []string{"one", "two.sh"} {
		l.script("game/bots/"+bot, `while read -r line; do case $line in new) date +%N;; *) echo "$line";; esac; done`)
	}
	expectAll(t, l.start("check", game).Expect(1).Stdout.String(), "FAIL  the referee survives a bot that talks nonsense", "< more\n")
}

func TestCheckFindsMistakesInABot(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", `echo '{"send": {"0": "you are 0", "1": "you are 1"}}'; `+highest)
	for bot, want := range map[string][]string{
		`read l; [ "$l" = "you are 0" ] || exit; read l; echo 1`: {"ok    a game in seat 1 of 2", "FAIL  a game in seat 2 of 2", "< you are 1\n"},
		`exit`:                               {"FAIL  a game in seat 1 of 2", "FAIL  a game in seat 2 of 2"},
		`read l; read l; echo 1; sleep 1000`: {"ok    messages split", "FAIL  the end of the game"},
	} {
		expectAll(t, l.start("check", game, l.script("bot", bot)).Expect(1).Stdout.String(), want...)
	}
}

func TestAPersonPlays(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	play := func(typed string, args ...string) string {
		cmd := testkit.Command(l.env, "agon", append([]string{"play"}, args...)...)
		cmd.Stdin = strings.NewReader(typed)
		return testkit.StartCmd(t, cmd).Expect(0).Stdout.String()
	}
	game := l.shellGame("[2, 3]", highest)
	expectAll(t, play("5\r\n4", game, "-", "two", "-"), "0 you < go\n0 you > 5\n1 two < go\n1 two > 2\n", "scores 5,2,4", "Seat 0, you: win")
	if shown := play("", game, "two", "-", "--quiet"); strings.Contains(shown, "two <") || !strings.Contains(shown, "fault: disconnect") {
		t.Error(shown)
	}
	expectAll(t, play(strings.Repeat("wild\n", 100), "austerity", "-", "shenzi", "--points", "1"), "0 you    < dowhat\n0 you    > wild\n", "Seat 1, shenzi: win")
	expectAll(t, play("", "hex", "hex-agent", "hex-agent", "--size", "3"), "0 hex-agent < ", "1 hex-agent > ", ": win")
	expectAll(t, l.start("play", "hex", "-", "hex-agent").Expect(1).Stderr.String(), "a person cannot play")
	expectAll(t, l.start("play", "dice", "dicebot").Expect(1).Stderr.String(), "takes 3 players, not 1")
}

func TestAPersonHasNoClock(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	game := l.shellGame("2", `echo '{"ask": {"0": "go", "1": "go"}}'; read -r answer; echo "$answer" >&2; echo '{"end": {"scores": [0, 0]}}'`)
	cmd := testkit.Command(l.env, "agon", "play", game, "-", "-", "--clock", "1ns")
	keys, _ := cmd.StdinPipe()
	play := testkit.StartCmd(t, cmd)
	play.Await(&play.Stdout, "(?s)< go.*< go")
	io.WriteString(keys, "1\n2\n")
	expectAll(t, play.Expect(0).Stdout.String(), "Seat 0, you: "+string(hub.Draw), "Seat 1, you: "+string(hub.Draw))
}
