package match_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/settings"
	"agon/internal/testkit"
	"agon/internal/wire"
	"agon/ipc"
	"agon/ipc/keeper"
)

// obedient seats the test binary under plan.
func obedient(plan keeper.Plan) match.Player {
	return match.Player{Name: "obedient", Plan: func(port settings.Port) (keeper.Plan, error) {
		plan.Path, plan.Args = "/proc/self/exe", []string{"test", "player", port.String()}
		plan.Env = []string{"GOMAXPROCS=1"}
		if plan.Confinement != nil {
			self, _ := os.Executable()
			plan.Confinement.Read = append(plan.Confinement.Read, self)
			plan.Confinement.Port = uint16(port)
		}
		return plan, nil
	}}
}

func program(path string, plan keeper.Plan) match.Player {
	plan.Path, plan.Args = path, []string{path}
	return match.Player{Name: "program", Plan: func(settings.Port) (keeper.Plan, error) { return plan, nil }}
}

// An order sends one line to the player and returns its answer, or "" if it
// has gone.
type order func(line string) string

// play referees a one-seat game by script. A lost connection is a fault.
func play(t *testing.T, player match.Player, options match.Options, script func(order)) hub.SeatResult {
	t.Helper()
	options.ConnectTime = cmp.Or(options.ConnectTime, testkit.Patience)
	result, err := match.Play(t.Context(), []match.Player{player}, func(ctx context.Context, seats []hub.Seat) (hub.Result, error) {
		conn := wire.New(ctx, seats[0].Stream, 4096)
		defer conn.Close()
		var seat hub.SeatResult
		script(func(line string) string {
			conn.Write([]byte(line+"\n"), wire.After(testkit.Patience))
			answer, err := conn.ReadLine(wire.After(testkit.Patience))
			seat.Fault = hub.Blame(err, "waiting")
			return answer
		})
		return hub.Result{Seats: []hub.SeatResult{seat}}, nil
	}, options)
	if err != nil {
		t.Fatal(err)
	}
	return result.Seats[0]
}

func expectFault(t *testing.T, seat hub.SeatResult, kind hub.FaultKind, reason string) {
	t.Helper()
	if seat.Fault == nil || seat.Fault.Kind != kind || !strings.Contains(seat.Fault.Reason, reason) {
		t.Errorf("fault %v, want %s with %q; log: %s", seat.Fault, kind, reason, seat.Log)
	}
}

func TestPlayerThatNeverJoins(t *testing.T) {
	dir := testkit.Dir(t)
	for _, c := range []struct {
		path   string
		wait   time.Duration
		kind   hub.FaultKind
		reason string
	}{
		{filepath.Join(dir, "missing"), 0, hub.FaultStart, "no such file"},
		{testkit.File(t, dir, "plain", "text"), 0, hub.FaultStart, "chmod +x"},
		{testkit.File(t, dir, "dos", "#!/bin/sh\r\n"), 0, hub.FaultStart, "carriage return"},
		{testkit.File(t, dir, "quits", "#!/bin/sh\nexit 3"), 0, hub.FaultDisconnect, "exited with status 3"},
		{testkit.File(t, dir, "sleeps", "#!/bin/sh\nsleep 600"), time.Millisecond, hub.FaultDisconnect, " within 1ms"},
	} {
		seat := play(t, program(c.path, keeper.Plan{}), match.Options{ConnectTime: c.wait}, func(order) { t.Error("the referee was called") })
		expectFault(t, seat, c.kind, c.reason)
	}
}

func TestDeathNamesStatusAndNoLimit(t *testing.T) {
	player := obedient(keeper.Plan{Limits: keeper.Limits{Threads: 40, Memory: 512 << 20}})
	seat := play(t, player, match.Options{ExitTime: testkit.Patience}, func(order order) { order("exit 9") })
	if want := "disconnect: waiting: connection closed; it exited with status 9"; fmt.Sprint(seat.Fault) != want {
		t.Errorf("fault %v, want %s", seat.Fault, want)
	}
	if seat.CPU <= 0 || seat.PeakMemory < 1<<20 {
		t.Errorf("usage: %v, %d bytes", seat.CPU, seat.PeakMemory)
	}
}

func TestEnvironmentIsMinimal(t *testing.T) {
	t.Setenv("AGON_TOKEN", "secret")
	play(t, obedient(keeper.Plan{}), match.Options{}, func(order order) {
		if got, want := order("env"), "PATH=/usr/local/bin:/usr/bin:/bin LANG=C.UTF-8 GOMAXPROCS=1"; got != want {
			t.Errorf("environment %q, want %q", got, want)
		}
	})
}

func TestTreeIsEndedAndScratchRemoved(t *testing.T) {
	scratch := testkit.Dir(t)
	var escaped int
	seat := play(t, obedient(keeper.Plan{Scratch: scratch}), match.Options{}, func(order order) {
		escaped, _ = strconv.Atoi(order("spawn 1"))
	})
	if _, err := os.Stat(scratch); seat.Fault != nil || escaped == 0 || testkit.Alive(escaped) || err == nil {
		t.Errorf("fault %v, child %d alive: %v, scratch: %v", seat.Fault, escaped, testkit.Alive(escaped), err)
	}
}

func TestMemoryLimit(t *testing.T) {
	skipUnderRaceDetector(t)
	player := obedient(keeper.Plan{Limits: keeper.Limits{Memory: 200 << 20}})
	seat := play(t, player, match.Options{}, func(order order) {
		if got := order("allocate 300"); !strings.Contains(got, "cannot allocate") {
			t.Errorf("one process got past the limit: %q", got)
		}
		for range 3 {
			order("spawn 80")
		}
		testkit.Eventually(t, "the kill", func() bool { return order("id") == "" })
	})
	expectFault(t, seat, hub.FaultLimit, "memory limit of 200 MiB")
	if seat.PeakMemory < 200<<20 {
		t.Errorf("peak %d is below the limit", seat.PeakMemory)
	}
}

func TestSampledThreadLimit(t *testing.T) {
	script := testkit.File(t, testkit.Dir(t), "forks", "#!/bin/sh\nfor i in 1 2 3 4 5 6 7 8; do sleep 600 & done; wait")
	seat := play(t, program(script, keeper.Plan{Limits: keeper.Limits{Threads: 4}}), match.Options{}, nil)
	expectFault(t, seat, hub.FaultLimit, "thread limit of 4")
}

func TestOwnUser(t *testing.T) {
	first, release, err := keeper.LeaseUser()
	if err != nil {
		t.Fatal(err)
	}
	defer release()
	user, release, err := keeper.LeaseUser()
	if err != nil || *user == *first {
		t.Fatalf("second lease: %v, %v", user, err)
	}
	defer release()
	if !keeper.CanChangeUser() {
		t.Skip("changing uid needs root")
	}
	seat := play(t, obedient(keeper.Plan{User: user, Limits: keeper.Limits{Threads: 30}}), match.Options{}, func(order order) {
		if got, want := order("id"), fmt.Sprintf("%d %d []", user.UID, user.UID); got != want {
			t.Errorf("identity %q, want %q", got, want)
		}
		if got := order("read /proc/" + strconv.Itoa(os.Getpid()) + "/environ"); got == "ok" {
			t.Error("the player read the hub's environment")
		}
	})
	if seat.Fault != nil {
		t.Error(seat.Fault)
	}
}

func TestLogIsCapped(t *testing.T) {
	var live strings.Builder
	player := obedient(keeper.Plan{})
	player.Log = &live
	seat := play(t, player, match.Options{LogLimit: 1000}, func(order order) { order("log 5000000") })
	log := string(seat.Log)
	if seat.Fault != nil || len(log) > 1000 || live.String() != log ||
		!strings.HasPrefix(log, "first\n") || !strings.Contains(log, "log capped") || !strings.HasSuffix(log, "\nlast\n") {
		t.Errorf("fault %v, log of %d bytes: %q", seat.Fault, len(log), log)
	}
}

func TestConfinement(t *testing.T) {
	if missing := keeper.MissingGuards(); len(missing) > 0 {
		t.Skip("this kernel cannot guard against", missing)
	}
	dir, scratch := testkit.Dir(t), testkit.Dir(t)
	own, rival := testkit.File(t, dir, "own/data", ""), testkit.File(t, dir, "rival", "")
	listen := func(network, address string) string {
		listener, err := net.Listen(network, address)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { listener.Close() })
		return listener.Addr().String()
	}
	otherSeat, socket := listen("tcp", "127.0.0.1:0"), listen("unix", filepath.Join(dir, "socket"))
	hubPid := strconv.Itoa(os.Getpid())

	plan := keeper.Plan{Confinement: &keeper.Confinement{Read: []string{filepath.Dir(own)}, Write: scratch}}
	if keeper.CanChangeUser() {
		// Open modes leave the refusals to the confinement.
		if err := errors.Join(os.Chmod(dir, 0o777), os.Chmod(scratch, 0o777), os.Chmod(own, 0o666), os.Chmod(socket, 0o777)); err != nil {
			t.Fatal(err)
		}
		plan.User = &keeper.User{UID: 65534, GID: 65534}
	}
	play(t, obedient(plan), match.Options{}, func(order order) {
		for _, line := range []string{"read " + own, "read /etc/passwd", "write " + scratch + "/note", "write /dev/null"} {
			if got := order(line); got != "ok" {
				t.Errorf("%s: %s", line, got)
			}
		}
		for _, line := range []string{
			"read " + rival, "read /proc/" + hubPid + "/environ", "write " + own, "write " + dir + "/new",
			"tcp " + otherSeat, "udp " + otherSeat, "unix " + socket, "listen", "signal " + hubPid, "limit " + hubPid,
		} {
			if got := order(line); !strings.Contains(got, "permission denied") && !strings.Contains(got, "not permitted") {
				t.Errorf("%s: %s", line, got)
			}
		}
	})
}

func TestCancelBlamesNobody(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := match.Play(ctx, []match.Player{obedient(keeper.Plan{})}, func(ctx context.Context, _ []hub.Seat) (hub.Result, error) {
		cancel()
		return hub.Result{}, ctx.Err()
	}, match.Options{ConnectTime: testkit.Patience})
	cancel()
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want cancellation", err)
	}
}

func TestKeeperServesOnePlayerAfterAnother(t *testing.T) {
	options := match.Options{Keepers: &keeper.Pool{}, ExitTime: testkit.Patience}
	defer options.Keepers.Close()
	for _, status := range []string{"3", "4"} {
		seat := play(t, obedient(keeper.Plan{}), options, func(order order) { order("spawn 1"); order("exit " + status) })
		expectFault(t, seat, hub.FaultDisconnect, "exited with status "+status)
		if left := ipc.Descendants(os.Getpid()); len(left) != 1 {
			t.Errorf("processes %v are left, and not one idle keeper", left)
		}
	}
}

func TestLimitPassedAfterTheGameIsNoFault(t *testing.T) {
	skipUnderRaceDetector(t)
	player := obedient(keeper.Plan{Limits: keeper.Limits{Memory: 200 << 20}})
	result, err := match.Play(t.Context(), []match.Player{player}, func(ctx context.Context, seats []hub.Seat) (hub.Result, error) {
		conn := wire.New(ctx, seats[0].Stream, 4096)
		defer conn.Close()
		conn.Farewell([]byte("swell 300\n"))
		io.Copy(io.Discard, seats[0].Stream) // until the kill
		return hub.Result{Seats: make([]hub.SeatResult, 1)}, nil
	}, match.Options{ConnectTime: testkit.Patience})
	if err != nil || result.Seats[0].Fault != nil || result.Seats[0].PeakMemory < 200<<20 {
		t.Errorf("%+v, %v", result, err)
	}
}
