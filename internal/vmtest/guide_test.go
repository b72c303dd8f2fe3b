//go:build vm

package vmtest

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"agon/internal/testkit"
)

func guide(t *testing.T) string { return read(t, filepath.Join(testkit.Root(), "docs/deployment.md")) }

// block returns the guide's first code block that holds words, without its prompts.
func block(t *testing.T, words string) string {
	t.Helper()
	for _, match := range regexp.MustCompile("(?ms)^```\\w*\n(.*?)^```").FindAllStringSubmatch(guide(t), -1) {
		if strings.Contains(match[1], words) {
			return regexp.MustCompile(`(?m)^(lab\d)?[#$] `).ReplaceAllString(match[1], "")
		}
	}
	t.Fatalf("the guide has no block with %q", words)
	return ""
}

// set returns a script that adds lines to agon.env.
func set(lines string) string { return "cat >>/etc/agon/agon.env <<END\n" + lines + "\nEND\n" }

const database = " --db /var/lib/agon/agon.db"

func TestGuide(t *testing.T) {
	onEachKernel(t, func(t *testing.T, g *guest) {
		g.step(t, "install", install)
		g.step(t, "one machine", oneMachine)
		g.step(t, "port 80", port80)
		g.try(t, "a typo in the settings", typo)
		g.try(t, "proxy", proxy)
		g.step(t, "lab", lab)
		g.try(t, "staff play through the worker", staffRun)
		g.try(t, "a game of the staff's own", ownGame)
		g.try(t, "guards", guards)
		g.try(t, "backup and restore", backupAndRestore)
		g.try(t, "watchdog", watchdog)
		g.try(t, "the single servers and bots", otherUnits)
		g.try(t, "exposure", exposure)
		g.try(t, "purge", purge)
	})
}

func install(t *testing.T, g *guest) {
	g.root(t, `apt-get install -y /mnt/agon.deb
		id agon agon-worker; stat -c '%a %U' /etc/agon/agon.env
		fails systemctl is-active agon agon-worker agon.socket
		fails systemctl is-enabled agon agon-worker agon.socket`).has(`^600 root$`)
}

func oneMachine(t *testing.T, g *guest) {
	g.root(t, strings.Replace(block(t, "enable --now agon\n"), "--rounds 20", "--rounds 1", 1)).has(`^\d +shenzi .* 0$`)
	g.root(t, "curl -fsS http://127.0.0.1:8080/tournaments/austerity/").has("shenzi")
	g.root(t, set(block(t, "AGON_HTTP_LISTEN="))+"systemctl restart agon; ss -Hltn").has(`\*:8080 `).has(`\*:1357 `).has(`\*:9001 `)
	g.root(t, `id=$(curl -fsS -d '{"size": 6, "move_time_ms": 60000, "black": {"kind": "bot"}, "white": {"kind": "bot"}}' lab0:8080/api/games |
			python3 -c 'import json, sys; print(json.load(sys.stdin)["id"])')
		eventually curl -fsS lab0:8080/api/tournaments/practice-reversi/games/1
		curl -fsS lab0:8080/api/tournaments/practice-reversi/games/1`).lacks(`"fault"`)
}

// socketSettings stands in for the editor of "systemctl edit".
func socketSettings(t *testing.T) string {
	_, rest, _ := strings.Cut(block(t, "systemctl edit agon.socket"), "\n")
	settings, commands, _ := strings.Cut(rest, "systemctl")
	return "mkdir /etc/systemd/system/agon.socket.d\nprintf '" + settings + "' >/etc/systemd/system/agon.socket.d/override.conf\n" +
		"systemctl daemon-reload\nsystemctl" + commands
}

const onPort80 = "\ncurl -fsS http://lab0/healthz\n"

func port80(t *testing.T, g *guest) { g.root(t, socketSettings(t)+onPort80) }

// Visitors make the socket start the service again and again, until both fail.
const breakAndMend = `echo AGON_MAX_GAMES=many >>/etc/agon/agon.env
	fails systemctl restart agon
	systemctl show -p ExecMainStatus agon
	for _ in $(seq 10); do curl -sm 3 http://lab0/healthz || true; done
	systemctl stop agon.socket
	sed -i /=many/d /etc/agon/agon.env
	eventually systemctl restart agon`

func typo(t *testing.T, g *guest) {
	g.root(t, breakAndMend+onPort80+"journalctl -u agon").has("ExecMainStatus=78").has("AGON_MAX_GAMES=.?many")
}

func proxy(t *testing.T, g *guest) {
	// The service is on port 80 by now.
	g.put(t, "nginx.conf", "server { listen 8000;\n"+strings.Replace(block(t, "proxy_pass"), ":8080", "", 1)+"}\n")
	g.root(t, `rm /etc/nginx/sites-enabled/default; cp /mnt/nginx.conf /etc/nginx/conf.d/agon.conf; systemctl start nginx
		curl -fsSL -w '%{url_effective}\n' http://lab0:8000/agon/tournaments/austerity
		systemctl stop nginx`).has("shenzi").has("http://lab0:8000/agon/tournaments/austerity/$")
}

// labSettings returns the guide's table of variables. The guest is both
// coordinator and worker.
func labSettings(t *testing.T) string {
	lines := "AGON_TOKEN=$(cat /var/lib/agon/token)"
	for _, row := range regexp.MustCompile("(?m)^\\| `(AGON_NATS_\\w+)` \\| `(\\S+)` \\|").FindAllStringSubmatch(guide(t), -1) {
		lines += "\n" + row[1] + "=" + row[2]
	}
	return set(lines)
}

func lab(t *testing.T, g *guest) {
	// The NATS server complains on a machine that has no address but loopback's.
	g.root(t, "ip address add 192.0.2.1/32 dev lo\n"+block(t, "openssl req")+labSettings(t)+block(t, "enable --now agon-worker"))
	g.root(t, "useradd -m -s /bin/bash ada; useradd -m -s /bin/bash student; loginctl enable-linger ada\n"+block(t, "adduser"))
	g.root(t, `joined() { journalctl -u agon-worker | grep 'waiting for games'; }; eventually joined
		journalctl -u agon _SYSTEMD_INVOCATION_ID=$(systemctl show -P InvocationID agon)`).has("service=nats .*tls=true").lacks("level=(ERROR|WARN)")
}

// asStaff runs a script as a member of staff who has followed the guide.
func asStaff(t *testing.T, g *guest, script string) output {
	t.Helper()
	return g.as(t, "ada", staffProfile(t)+script)
}

func staffProfile(t *testing.T) string { return block(t, "umask 007") + block(t, "export AGON_TOKEN") }

const throughWorker = " --nats tls://lab0:4222"

func staffRun(t *testing.T, g *guest) {
	asStaff(t, g, "agon run austerity shenzi ed --name lab --clock 1m"+throughWorker).has("1 worker").has(`^\d +shenzi .* 0$`).has(`^\d +ed .* 0$`)
	g.root(t, "journalctl -u agon-worker; curl -fsS http://lab0/tournaments/lab/").has("msg=played").has("shenzi")
	g.as(t, "student", "fails cat /var/lib/agon/token; fails cat /etc/agon/agon.env; fails cat /var/lib/agon/agon.db")
}

// The worker cannot see /home, so the game's folder must travel.
func ownGame(t *testing.T, g *guest) {
	asStaff(t, g, "agon new nim; agon run ./nim nim/starter random --clock 10m"+throughWorker).has("1 worker").has(`^\d +starter .* 0$`)
	expectFaults(t, g, nil)
}

func backupAndRestore(t *testing.T, g *guest) {
	g.root(t, `mkdir /srv/backup
		agon run austerity shenzi ed --name busy --rounds 1000 --clock 1m`+database+` & run=$!
		eventually agon replay 1 --name busy`+database+"\n"+block(t, "agon backup")+`
		kill $run; wait $run || true
		stat -c '%a %U' /srv/backup/agon.db; sqlite3 /srv/backup/agon.db 'PRAGMA integrity_check'
		agon run austerity shenzi ed --name later --clock 1m`+database).has(`^600 root\nok$`)
	g.root(t, block(t, "install -o agon")+"curl -fsS http://lab0/api/tournaments").has(`"busy"`).has(`"austerity"`).lacks(`"later"`)
}

func watchdog(t *testing.T, g *guest) {
	g.root(t, `journalctl -u agon -u agon-worker`).lacks("Watchdog timeout")
	g.root(t, `restarted() { [ "$(systemctl show -P NRestarts $1)" -gt 0 ] && systemctl is-active $1; }
		kill -STOP $(systemctl show -P MainPID agon-worker)
		eventually restarted agon-worker; journalctl -u agon-worker`).has("Watchdog timeout")
}

func otherUnits(t *testing.T, g *guest) {
	g.root(t, set("AGON_DICE_PORT=9002\nAGON_DICE_MOVE_TIME=1m\nAGON_DICEBOT_PORT=9002\nAGON_CSROBOTS_PLAYERS=1\nAGON_THINK_TIME=50ms")+`
		logged() { journalctl -u "$1" | grep "$2"; }
		systemctl start dice-server dicebot csrobots-server
		for name in b c; do AGON_DICEBOT_NAME=$name AGON_DICEBOT_HOST=127.0.0.1 AGON_DICEBOT_PORT=9002 dicebot & done; wait
		eventually logged dice-server 'game over'
		csrobots-player >/dev/null
		eventually logged csrobots-server 'robot [0-9]*: [1-9]'
		id=$(curl -fsS -d '{"size": 6, "move_time_ms": 60000, "white": {"kind": "bot"}}' lab0/api/games |
			python3 -c 'import json, sys; print(json.load(sys.stdin)["id"])')
		unit=$(systemd-escape --template reversi-client@.service "$id")
		systemctl start "$unit"
		eventually logged "$unit" 'Deactivated successfully'
		systemctl stop dice-server dicebot csrobots-server
		curl -fsS lab0/api/games/$id`).has(`"stage": ?"over"`)
}

func exposure(t *testing.T, g *guest) {
	t.Log(g.root(t, `for unit in agon agon-worker csrobots-server dice-server dicebot reversi-client@x; do
		systemd-analyze security --threshold=40 $unit.service | tail -n 1; done`).text)
}

func purge(t *testing.T, g *guest) {
	g.root(t, `dpkg --purge agon
		fails systemctl is-active agon agon.socket agon-worker
		test -s /var/lib/agon/agon.db; fails test -e /etc/agon/agon.env
		find /etc/systemd/system -xtype l`).lacks("^/etc/systemd")
}
