package queue_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"

	"agon/internal/testkit"
)

// onEachBroker runs a test with agon serve's broker and with a site's own.
func onEachBroker(t *testing.T, test func(*testing.T, *lab)) {
	t.Parallel()
	for name, start := range map[string]starter{"embedded": embedded, "nats-server": sites} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, newLab(t, start))
		})
	}
}

func TestWorkersPlayTheSameGamesAsThisMachine(t *testing.T) {
	onEachBroker(t, func(t *testing.T, l *lab) {
		l.openGate()
		deck := testkit.File(t, l.dir, "deck", strings.Repeat("P:1:1,0,0,0\nB:2:0,1,1,0\nY:1:0,0,0,2\n", 4))
		run := l.run("--seed", "7", "--deck", deck)
		run.Await(&run.Stderr, "no workers at "+l.url())
		l.worker()
		l.worker("AGON_CACHE_MIB=0")
		l.expectEveryGameOnce(run)

		l.agon(nil, "run", "austerity", filepath.Join(l.dir, "gated"), "banzai", "--name", "here", "--seed", "7", "--deck", deck,
			"--rounds", fmt.Sprint(games/2), "--points", "3", "--clock", "5m", "--allow", filepath.Join(l.dir, "gate")).Expect(0)
		if there, here := l.seats("--name", "austerity"), l.seats("--name", "here"); !slices.EqualFunc(there, here, slices.Equal) {
			t.Errorf("workers played\n%q\nand this machine\n%q", there, here)
		}
	})
}

func TestWorkerKilledInMidGame(t *testing.T) {
	onEachBroker(t, func(t *testing.T, l *lab) {
		victim, run := l.worker(), l.run()
		bot := l.awaitGame(victim)
		victim.Signal(syscall.SIGKILL)
		testkit.Eventually(t, "the bot to end", func() bool { return !testkit.Alive(bot) })
		l.worker()
		l.expectEveryGameOnce(run)
	})
}

func TestWorkerCutOffInMidGame(t *testing.T) {
	onEachBroker(t, func(t *testing.T, l *lab) {
		cable := l.cable()
		victim, run := l.worker("AGON_NATS_URL="+cable.url), l.run()
		l.awaitGame(victim)
		mend := cable.sever(t)
		other := l.worker()
		l.expectEveryGameOnce(run)

		// Its late result is for nobody, and it goes on to other work.
		other.Signal(syscall.SIGTERM)
		mend()
		l.expectEveryGameOnce(l.run("--name", "next"))
	})
}

// The referee's clock runs out while the machine is frozen, through no fault of the bot's.
func TestWorkerFrozenInMidGame(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	victim, run := l.worker(), l.run("--clock", "7s")
	bot := l.awaitGame(victim)
	victim.Signal(syscall.SIGSTOP)
	syscall.Kill(bot, syscall.SIGSTOP)
	l.openGate()
	run.Await(&run.Stderr, "(?s)1 worker.*no workers")
	victim.Signal(syscall.SIGCONT)
	l.expectEveryGameOnce(run)
	victim.Await(&victim.Stderr, "handed back.*was stopped")
}

func TestWorkerHandsItsGamesBack(t *testing.T) {
	onEachBroker(t, func(t *testing.T, l *lab) {
		var handed atomic.Int32
		l.eavesdrop("$JS.ACK.AGON_JOBS.>", func(_ *nats.Conn, msg *nats.Msg) {
			if string(msg.Data) == "-NAK" {
				handed.Add(1)
			}
		})
		leaver, run := l.worker(), l.run()
		bot := l.awaitGame(leaver)
		leaver.Signal(syscall.SIGTERM)
		leaver.Expect(0)
		testkit.Eventually(t, "the broker to get the game back", func() bool { return handed.Load() == 1 })
		if testkit.Alive(bot) {
			t.Error("the bot outlived its worker")
		}
		l.worker()
		l.expectEveryGameOnce(run)
	})
}

func TestBrokerRestart(t *testing.T) {
	t.Parallel()
	for name, wipe := range map[string]bool{"with its files": false, "without them": true} {
		t.Run(name, func(t *testing.T) {
			onEachBroker(t, func(t *testing.T, l *lab) {
				first, run := l.worker(), l.run()
				l.awaitGame(first)
				l.restartBroker(wipe)
				run.Await(&run.Stderr, "the NATS server is back")
				l.awaitGame(l.worker()) // which needs the bots again
				l.expectEveryGameOnce(run)
			})
		})
	}
}

func TestWorkerWaitsForItsBroker(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	l.broker.Signal(syscall.SIGTERM)
	l.broker.Expect(0)
	worker := l.worker()
	worker.Await(&worker.Stderr, "waiting for the NATS server")
	run := l.run().Expect(1)
	run.Await(&run.Stderr, "cannot reach the NATS server")
	l.restartBroker(false)
	l.expectEveryGameOnce(l.run())
}

func (l *lab) eavesdrop(subject string, hear func(*nats.Conn, *nats.Msg)) {
	conn, err := nats.Connect(l.url(), nats.Token(token), nats.Timeout(testkit.Patience), nats.NoEcho())
	if err != nil {
		l.t.Fatal(err)
	}
	l.t.Cleanup(conn.Close)
	conn.Subscribe(subject, func(msg *nats.Msg) { hear(conn, msg) })
	conn.Flush()
}

func TestResultDeliveredTwice(t *testing.T) {
	onEachBroker(t, func(t *testing.T, l *lab) {
		var repeated atomic.Int32
		l.eavesdrop("agon.run.*.report", func(conn *nats.Conn, msg *nats.Msg) {
			if _, err := conn.Request(msg.Subject, msg.Data, testkit.Patience); err == nil {
				repeated.Add(1)
			}
		})
		l.worker()
		l.expectEveryGameOnce(l.run())
		if repeated.Load() == 0 {
			t.Error("the run answered no repeated result")
		}
	})
}

func TestRunKilledAndResumed(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	worker, run := l.worker(), l.run()
	l.awaitGame(worker)
	run.Signal(syscall.SIGKILL)
	worker.Await(&worker.Stderr, "msg=dropped")
	l.expectEveryGameOnce(l.run())
}

// breakWorker starts a worker that has lost the folder for its bots.
func (l *lab) breakWorker() *testkit.Process {
	dir := testkit.Dir(l.t)
	worker := l.worker("TMPDIR="+dir, "AGON_JOBS=4")
	worker.Await(&worker.Stderr, "waiting for games")
	os.RemoveAll(dir)
	return worker
}

func TestBrokenWorkerAmongOthers(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	well := l.worker()
	well.Await(&well.Stderr, "waiting for games")
	l.breakWorker()
	run := l.run()
	run.Await(&run.Stderr, "other workers get the games that it cannot play")
	l.expectEveryGameOnce(run)
}

func TestBrokenWorkerAloneStopsTheRun(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	l.breakWorker()
	run := l.run().Expect(1)
	run.Await(&run.Stderr, "through no bot's fault: worker .* no such file")
	if rows := l.seats(); len(rows) > 0 {
		t.Errorf("stored %q", rows)
	}
}

func TestClusterLosesAServer(t *testing.T) {
	t.Parallel()
	var routes, urls []string
	for range 3 {
		routes = append(routes, "nats://127.0.0.1:"+testkit.ReservePort(t))
	}
	var nodes []*lab
	for i, route := range routes {
		nodes = append(nodes, newLab(t, external("-js", "--auth", token, "--name", fmt.Sprint("node", i),
			"--cluster_name", "site", "--cluster", route, "--routes", strings.Join(routes, ","))))
		urls = append(urls, nodes[i].url())
	}
	l, all := nodes[0], strings.Join(urls, ",")
	worker, run := l.worker("AGON_NATS_URL="+all), l.run("--nats", all)
	l.awaitGame(worker)
	l.broker.Signal(syscall.SIGKILL)
	l.expectEveryGameOnce(run)
}
