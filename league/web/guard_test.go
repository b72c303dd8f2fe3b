package web_test

import (
	"net/http"
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
)

func TestBadPostsAreRefused(t *testing.T) {
	t.Parallel()
	c := serve(t, newDatabase(t)).visitor()
	for body, want := range map[string]string{
		`{"size":7}`:                           "even",
		`{"size":"8"}`:                         "JSON",
		`{"move_time_ms":5}`:                   "from 100 to 300000",
		`{"move_time_ms":9223372036854775807}`: "from 100 to 300000",
		`{"black":{"kind":"/bin/sh"}}`:         "a client, a bot or a person",
		`{"black":{"program":"sh"}}`:           "unknown field",
		`{"name":"a\n+ GAMEOVER"}`:             "printable",
		`{} {}`:                                "goes on",
	} {
		c.post("/api/games", body, http.StatusBadRequest, want)
	}
	c.post("/play", "name=Kept&size=x", http.StatusBadRequest, "not a whole number", `value="Kept"`)
	c.post("/play", "name="+strings.Repeat("x", 5000), http.StatusRequestEntityTooLarge, "4096 bytes")
	for header, value := range map[string]string{"Origin": "http://elsewhere.test", "Sec-Fetch-Site": "same-site"} {
		c.header = http.Header{header: {value}}
		c.post("/play", "", http.StatusForbidden, "other sites")
		c.post("/api/games", "", http.StatusForbidden, "other sites")
	}
	c.get("/metrics", "agon_open_games 0", `agon_http_requests_total{code="403"} 4`)
	c.get("/healthz", "ok")

	response := c.open(http.MethodGet, "/", "")
	defer response.Body.Close()
	if policy := response.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
}

func TestRequestsAreRateLimited(t *testing.T) {
	t.Parallel()
	c := serve(t, newDatabase(t), "AGON_HTTP_RATE=1").visitor()
	for range 10 {
		c.get("/healthz")
	}
	c.await("/healthz", "too many requests")
}

func TestBadSettingsAreNamed(t *testing.T) {
	t.Parallel()
	for setting, status := range map[string]int{
		"AGON_HTTP_LISTEN=8080": 78, "AGON_DICE_LISTEN=127.0.0.1:99999": 78, "AGON_MAX_GAMES=0": 78, "AGON_REVERSI_PROTOCOL=3": 78,
		"AGON_REVERSI_LISTEN=" + testkit.Listen(t).Addr().String(): 1,
	} {
		p := testkit.Start(t, append(daemonEnv(newDatabase(t)), setting), "agon", "serve").Expect(status)
		if name, _, _ := strings.Cut(setting, "="); !strings.Contains(p.Stderr.String(), name) {
			t.Errorf("%s: %s", setting, &p.Stderr)
		}
	}
}

func TestTheWebPortCanBeInherited(t *testing.T) {
	t.Parallel()
	listener := testkit.Listen(t)
	socket, err := listener.File()
	check(t, err)
	defer socket.Close()
	cmd := testkit.Command(daemonEnv(newDatabase(t)), "sh", "-c", "LISTEN_PID=$$ LISTEN_FDS=1 exec agon serve")
	cmd.ExtraFiles = append(cmd.ExtraFiles, socket)
	p := testkit.StartCmd(t, cmd)
	newClient(t, "http://"+listener.Addr().String()).get("/healthz", "ok")
	p.Signal(syscall.SIGINT)
	p.Expect(0)
}
