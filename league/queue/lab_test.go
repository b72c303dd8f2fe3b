package queue_test

import (
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"agon/internal/testkit"
	"agon/ipc"
)

func TestMain(m *testing.M) {
	flag.Set("test.parallel", "32") // these tests wait out leases, and hardly compute
	testkit.Main(m, "agon", "shenzi", "banzai", "scar")
}

const token = "open-sesame"

// A lab is a broker, a database and two bots. The bot "gated" says nothing
// until the gate is opened, which holds its games in play.
type lab struct {
	t      testing.TB
	dir    string
	env    []string
	port   string
	start  starter
	broker *testkit.Process
}

// A starter runs a broker on l.port, or on any port, and returns its own.
type starter func(l *lab) (broker *testkit.Process, port string)

func anyPorts() (env []string) {
	for _, service := range []string{"HTTP", "REVERSI", "DICE", "NATS"} {
		env = append(env, "AGON_"+service+"_LISTEN=127.0.0.1:0")
	}
	return env
}

const embeddedPort = `service=nats address=127.0.0.1:(\d+) `

func embedded(l *lab) (*testkit.Process, string) {
	p := l.agon(append(anyPorts(), "AGON_NATS_LISTEN=127.0.0.1:"+l.port, "AGON_DB="+filepath.Join(l.dir, "broker", "agon.db")), "serve")
	return p, p.Await(&p.Stderr, embeddedPort)[1]
}

func external(args ...string) starter {
	return func(l *lab) (*testkit.Process, string) {
		p := testkit.Start(l.t, nil, testkit.Need(l.t, "nats-server"),
			append([]string{"-a", "127.0.0.1", "-p", l.port, "-sd", filepath.Join(l.dir, "broker")}, args...)...)
		return p, p.Await(&p.Stderr, `(?s)client connections on 127.0.0.1:(\d+).*Server is ready`)[1]
	}
}

// sites starts a site's own server. A busy machine can miss the 2 seconds that it would allow for the token.
func sites(l *lab) (*testkit.Process, string) {
	config := fmt.Sprintf("authorization { token: %q, timeout: %.0f }\n", token, testkit.Patience.Seconds())
	return external("-js", "-c", testkit.File(l.t, l.dir, "nats.conf", config))(l)
}

func newLab(t testing.TB, start starter, env ...string) *lab {
	l := &lab{t: t, dir: testkit.Dir(t), start: start, port: testkit.ReservePort(t)}
	l.env = append([]string{"AGON_TOKEN=" + token, "AGON_DB=" + filepath.Join(l.dir, "agon.db"), "TMPDIR=" + l.dir}, env...)
	testkit.File(t, l.dir, "broker/made", "")
	testkit.File(t, l.dir, "gate/made", "")
	l.bot("gated", fmt.Sprintf("until [ -e %s/gate/open ]; do sleep 0.2; done", l.dir))
	l.broker, l.port = start(l)
	return l
}

// bot makes a folder whose program runs a script and then plays as shenzi.
func (l *lab) bot(name, script string) string {
	testkit.File(l.t, l.dir, name+"/run", "#!/bin/sh\n"+script+"\nexec ./shenzi \"$@\"\n")
	if err := os.Link(testkit.Bin("shenzi"), filepath.Join(l.dir, name, "shenzi")); err != nil {
		l.t.Fatal(err)
	}
	return filepath.Join(l.dir, name)
}

func (l *lab) url() string { return "nats://127.0.0.1:" + l.port }

func (l *lab) agon(env []string, args ...string) *testkit.Process {
	return testkit.Start(l.t, slices.Concat(l.env, env), "agon", args...)
}

func (l *lab) worker(env ...string) *testkit.Process {
	return l.agon(append([]string{"AGON_NATS_URL=" + l.url(), "AGON_JOBS=1"}, env...), "work")
}

// run starts a tournament of games games between the gated bot and banzai.
func (l *lab) run(args ...string) *testkit.Process {
	return l.agon(nil, append([]string{
		"run", "austerity", filepath.Join(l.dir, "gated"), "banzai", "--nats", l.url(),
		"--rounds", fmt.Sprint(games / 2), "--points", "3", "--clock", "5m", "--allow", filepath.Join(l.dir, "gate"),
	}, args...)...)
}

const games = 4

func (l *lab) openGate() { testkit.File(l.t, l.dir, "gate/open", "") }

// awaitGame returns the gated bot's pid once it is in play on the worker.
func (l *lab) awaitGame(worker *testkit.Process) (bot int) {
	l.t.Helper()
	testkit.Eventually(l.t, "a game to be in play", func() bool {
		time.Sleep(50 * time.Millisecond) // many tests look at once
		for _, pid := range ipc.Descendants(worker.Pid()) {
			if args, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid)); bot == 0 && strings.Contains(string(args), "/run\x00") {
				bot = pid
			}
		}
		return bot != 0
	})
	return bot
}

func (l *lab) restartBroker(wipe bool) {
	l.broker.Signal(syscall.SIGKILL)
	l.broker.Wait()
	if wipe {
		os.RemoveAll(filepath.Join(l.dir, "broker"))
		testkit.File(l.t, l.dir, "broker/made", "")
	}
	l.broker, _ = l.start(l)
}

// seats returns the rows of "agon games", without the resources used.
func (l *lab) seats(args ...string) (rows [][]string) {
	l.t.Helper()
	out := l.agon(nil, append([]string{"games", "--format", "csv"}, args...)...).Expect(0).Stdout.String()
	all, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil {
		l.t.Fatal(err)
	}
	for _, row := range all[1:] {
		rows = append(rows, row[:6])
	}
	return rows
}

// expectEveryGameOnce lets the run end, and checks that no bot was blamed.
func (l *lab) expectEveryGameOnce(run *testkit.Process) {
	l.t.Helper()
	l.openGate()
	run.Expect(0)
	rows := l.seats()
	for i, row := range rows {
		if row[0] != fmt.Sprint(i/2+1) || row[5] != "" {
			l.t.Errorf("seat %d is %q", i, row)
		}
	}
	if len(rows) != 2*games {
		l.t.Errorf("%d seats are stored, want %d", len(rows), 2*games)
	}
}

// A cable relays connections to the broker. While it is cut, bytes are held
// back and neither side is told.
type cable struct {
	url string
	cut sync.RWMutex
}

func (l *lab) cable() *cable {
	var relays sync.WaitGroup
	l.t.Cleanup(relays.Wait)
	listener := testkit.Listen(l.t)
	c := &cable{url: "nats://" + listener.Addr().String()}
	relays.Go(func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			if far, err := net.Dial("tcp", "127.0.0.1:"+l.port); err == nil {
				relays.Go(func() { c.relay(near, far) })
				relays.Go(func() { c.relay(far, near) })
			}
		}
	})
	return c
}

func (c *cable) relay(to io.WriteCloser, from io.Reader) {
	defer to.Close()
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		c.cut.RLock()
		to.Write(buffer[:n])
		c.cut.RUnlock()
		if err != nil {
			return
		}
	}
}

// sever cuts the cable until mend is called or the test ends.
func (c *cable) sever(t testing.TB) (mend func()) {
	c.cut.Lock()
	mend = sync.OnceFunc(c.cut.Unlock)
	t.Cleanup(mend)
	return mend
}
