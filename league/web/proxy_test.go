package web_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"agon/internal/testkit"
)

// behindNginx puts the guide's own configuration, less the lines that hold
// omit, in front of the daemon. It returns a visitor at the prefix /agon.
func behindNginx(t *testing.T, d *daemon, omit string) *client {
	nginx := testkit.Need(t, "nginx")
	guide, err := os.ReadFile(filepath.Join(testkit.Root(), "docs/deployment.md"))
	check(t, err)
	location := regexp.MustCompile(`(?ms)^location /agon/ \{.*?^\}`).FindString(string(guide))
	location = regexp.MustCompile(`(?m)^.*`+omit+`.*$`).ReplaceAllString(location, "")
	dir, address := t.TempDir(), "127.0.0.1:"+testkit.ReservePort(t)
	config := "daemon off; master_process off; pid pid; events {} http { access_log off;"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		config += kind + "_temp_path .;"
	}
	config += fmt.Sprintf("server { listen %s; %s } }", address, strings.ReplaceAll(location, "http://127.0.0.1:8080", d.url))
	p := testkit.Start(t, nil, nginx, "-p", dir, "-e", "stderr", "-c", testkit.File(t, dir, "nginx.conf", config))
	testkit.Eventually(t, "nginx to listen", func() bool {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			conn.Close()
		} else if p.Exited() {
			t.Fatal("nginx has exited")
		}
		return err == nil
	})
	return newClient(t, "http://"+address+"/agon")
}

// cookiesAt names the cookies that the visitor would send to a path of the same host.
func (c *client) cookiesAt(path string) (names string) {
	place, _ := url.Parse(c.url)
	place.Path = path
	for _, cookie := range c.Jar.Cookies(place) {
		names += cookie.Name + " "
	}
	return names
}

func TestBehindAProxysSubPath(t *testing.T) {
	t.Parallel()
	d := serve(t, sampleDatabase(t))
	for name, omit := range map[string]string{"as in the guide": "nothing", "with no word of the prefix": "X-Forwarded-Prefix"} {
		t.Run(name, func(t *testing.T) {
			c := behindNginx(t, d, omit)
			response := c.open(http.MethodGet, "/tournaments/hex?x=1", "")
			response.Body.Close()
			if at := response.Request.URL.RequestURI(); response.StatusCode != http.StatusOK || at != "/agon/tournaments/hex/?x=1" {
				t.Errorf("the redirect ended at %s with %s", at, response.Status)
			}

			c.header.Set("Origin", strings.TrimSuffix(c.url, "/agon"))
			c.post("/staff", "token="+token, http.StatusOK)
			c.get("/api/tournaments/hex/games/1", secretStderr)
			if leaked := c.cookiesAt("/another-site/"); leaked != "" {
				t.Errorf("another site of the host gets %s", leaked)
			}
			c.post("/staff", "leave=1", http.StatusOK)
			if strings.Contains(c.get("/api/tournaments/hex/games/1"), secretStderr) {
				t.Error("signing out did nothing")
			}

			game := decode[struct{ ID string }](t, c.post("/api/games", `{"black": {"kind": "person"}}`, http.StatusCreated))
			events := c.open(http.MethodGet, "/api/games/"+game.ID+"/events", "")
			defer events.Body.Close()
			if _, err := bufio.NewReader(events.Body).ReadString('\n'); err != nil {
				t.Errorf("the first event: %v", err)
			}
			c.get("/", game.ID)
			if leaked := c.cookiesAt("/another-site/"); leaked != "" && omit == "nothing" {
				t.Errorf("another site of the host gets %s", leaked)
			}
		})
	}
}
