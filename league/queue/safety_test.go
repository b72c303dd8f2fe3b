package queue_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sys/unix"

	"agon/internal/testkit"
)

const statusSettings = 78

// expectRefusal checks that a worker and a run both end with the message, and
// that neither shows the token or makes a database.
func (l *lab) expectRefusal(message string, env ...string) {
	l.t.Helper()
	with := *l
	with.env = append(l.env[:len(l.env):len(l.env)], env...)
	for _, p := range []*testkit.Process{with.worker().Expect(statusSettings), with.run().Expect(1)} {
		if said := p.Stderr.String(); !strings.Contains(said, message) || strings.Contains(said, token) {
			l.t.Errorf("%v said %q, want %q", p.Cmd.Args, said, message)
		}
	}
	if _, err := os.Stat(filepath.Join(l.dir, "agon.db")); err == nil {
		l.t.Error("the refused run made a database")
	}
}

func TestTokenIsAlwaysNeeded(t *testing.T) {
	onEachBroker(t, func(t *testing.T, l *lab) {
		l.expectRefusal("refused the token", "AGON_TOKEN="+token+"!")
		l.expectRefusal("AGON_TOKEN is not set", "AGON_TOKEN=")
		if conn, err := nats.Connect(l.url(), nats.Timeout(testkit.Patience)); !errors.Is(err, nats.ErrAuthorization) {
			conn.Close()
			t.Errorf("without a token: %v", err)
		}
	})
}

func TestUnfitBrokers(t *testing.T) {
	t.Parallel()
	newLab(t, external("-js")).expectRefusal("it asks for no token")
	run := newLab(t, external("--auth", token)).run().Expect(1)
	run.Await(&run.Stderr, "has no JetStream")
	for _, limit := range []string{"max_memory_store", "max_file_store"} {
		config := testkit.File(t, t.TempDir(), "nats.conf", "jetstream { "+limit+": 0 }\n")
		run := newLab(t, external("--auth", token, "-c", config)).run().Expect(1)
		run.Await(&run.Stderr, "gives JetStream no .*\nagon: hint: raise "+limit)
	}
}

func TestBrokerComesBackWithAnotherToken(t *testing.T) {
	t.Parallel()
	for message, start := range map[string]starter{"refused the token": external("-js", "--auth", "other"), "asks for no token": external("-js")} {
		t.Run(message, func(t *testing.T) {
			t.Parallel()
			l := newLab(t, sites)
			worker, run := l.worker(), l.run()
			l.awaitGame(worker)
			l.start = start
			l.restartBroker(false)
			worker.Expect(statusSettings).Await(&worker.Stderr, message)
			run.Expect(1).Await(&run.Stderr, message)
		})
	}
}

func TestBadSettings(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	for variable, message := range map[string]string{
		"AGON_JOBS=many":                               "AGON_JOBS=",
		"AGON_NATS_URL=http://127.0.0.1":               "is not a NATS URL",
		"AGON_NATS_URL=nats://" + token + "@127.0.0.1": "put the token in AGON_TOKEN",
		"AGON_NATS_CA=" + l.dir + "/missing":           "AGON_NATS_CA: ",
		"AGON_NATS_URL=tls://127.0.0.1:" + l.port:      "secure connection not available",
	} {
		worker := l.worker(variable).Expect(statusSettings)
		worker.Await(&worker.Stderr, message)
	}
	for variable, message := range map[string]string{
		"AGON_TOKEN=":                          "AGON_TOKEN is not set",
		"AGON_NATS_LISTEN=4222":                "AGON_NATS_LISTEN=.*not a host:port",
		"AGON_NATS_LISTEN=127.0.0.1:" + l.port: "AGON_NATS_LISTEN=.*already in use",
		"AGON_NATS_CERT=" + l.dir + "/missing": "AGON_NATS_CERT and AGON_NATS_KEY: ",
	} {
		status := 78 // which tells systemd not to try again
		if strings.Contains(message, "in use") {
			status = 1
		}
		serve := l.agon(append(anyPorts(), variable), "serve").Expect(status)
		serve.Await(&serve.Stderr, message)
	}
}

// certify writes a self-signed certificate for 127.0.0.1, and its key.
func certify(t *testing.T) (certificate, key string) {
	private, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	secret, keyErr := x509.MarshalPKCS8PrivateKey(private)
	if err != nil || keyErr != nil {
		t.Fatal(err, keyErr)
	}
	write := func(kind string, der []byte) string {
		return testkit.File(t, t.TempDir(), "pem", string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	return write("CERTIFICATE", signed), write("PRIVATE KEY", secret)
}

func TestTLS(t *testing.T) {
	t.Parallel()
	certificate, key := certify(t)
	stranger, _ := certify(t)
	l := newLab(t, embedded, "AGON_NATS_CERT="+certificate, "AGON_NATS_KEY="+key, "AGON_NATS_CA="+certificate)
	l.expectRefusal("failed to verify certificate", "AGON_NATS_CA=")
	l.expectRefusal("failed to verify certificate", "AGON_NATS_CA="+stranger)
	l.worker()
	l.expectEveryGameOnce(l.run())
}

// The bot looks in the environment of every process that it can see.
func TestBotsCannotReadTheToken(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	worker := l.worker()
	testkit.File(t, l.dir, "gated/run", `#!/bin/sh
cat /proc/[0-9]*/environ 2>/dev/null | tr '\0' '\n' | grep -E '^(USER|AGON_TOKEN)=' >&2
exec ./shenzi "$@"
`)
	l.expectEveryGameOnce(l.run())
	worker.Await(&worker.Stderr, "msg=played")
	if replay := l.agon(nil, "replay", "1").Expect(0).Stdout.String(); strings.Contains(replay, token) || !strings.Contains(replay, "USER=bot") {
		t.Errorf("the bot should see its own variables, and no token:\n%s", replay)
	}
}

func TestWorkerFeedsTheWatchdogWhileItWaitsAndPlays(t *testing.T) {
	t.Parallel()
	l, manager := newLab(t, embedded), testkit.NewManager(t)
	worker := l.worker(manager.Env...)
	if heard := manager.Next(); heard != "READY=1" {
		t.Fatalf("heard %q first", heard)
	}
	manager.Await("WATCHDOG=1")
	l.run()
	l.awaitGame(worker)
	manager.Await("STATUS=No response from a slot") // a slot beats more slowly than this watchdog wants
	manager.Await("WATCHDOG=1")
}

// The server's log goes to a pipe that nobody empties, which stops its lobbies.
func TestStuckServerDoesNotFeedTheWatchdog(t *testing.T) {
	t.Parallel()
	manager, port := testkit.NewManager(t), testkit.ReservePort(t)
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	defer writer.Close()
	env := append(anyPorts()[:2], "AGON_DICE_LISTEN=127.0.0.1:"+port, "AGON_DB="+filepath.Join(t.TempDir(), "agon.db"))
	cmd := testkit.Command(append(env, manager.Env...), "agon", "serve")
	cmd.Stderr = writer
	testkit.StartCmd(t, cmd)
	manager.Await("WATCHDOG=1")

	size, err := unix.FcntlInt(writer.Fd(), unix.F_SETPIPE_SZ, 4096)
	if err != nil {
		t.Fatal(err)
	}
	for range size / 32 { // each is refused in a longer line than that
		testkit.Dial(t, "127.0.0.1:"+port).Say("nonsense")
	}
	manager.Await("STATUS=No response from the log")
	go io.Copy(io.Discard, reader)
	manager.Await("WATCHDOG=1")
}
