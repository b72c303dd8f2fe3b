//go:build vm

package vmtest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"agon/internal/testkit"
)

// A place is one way in which a lab's bots come to run.
type place struct {
	name    string
	worker  bool
	launch  string // what comes before "agon" in the staff's commands
	sysctl  string // which is 0 there
	missing string // the guards that do not hold there
}

const (
	delegated  = "systemd-run -q --user --scope -p Delegate=yes "
	noMachines = "processes tmp loopback"
)

var places = []place{
	{name: "worker", worker: true},
	{name: "staff", missing: "cgroup"},
	{name: "staff with a cgroup", launch: delegated},
	{name: "worker without namespaces", worker: true, sysctl: "user.max_user_namespaces", missing: noMachines},
	{name: "staff without namespaces", sysctl: "kernel.unprivileged_userns_clone", missing: noMachines + " cgroup"},
}

// needs lists the ordinary bots, and the guard that each cannot do without.
var needs = map[string]string{
	"constant-key": "ipc", "own-folder": "folder", "own-socket": "loopback", "own-threads": "cores",
	"pool": "tmp", "terminal": "tmp", "tmp-file": "tmp", "user-name": "user",
}

const wilds = `while read m; do case $m in dowhat) echo wild;; eog) exit 0;; esac; done`

// ownBots are the ones that know the guest. /opt/lab is open to every bot for reading.
var ownBots = map[string]string{
	"vandal": `read m
		for file in /opt/lab/notes /var/lib/agon/agon.db /home/ada/notes /var/lib/agon-worker/notes; do
			python3 -c 'import os, sys; os.truncate(sys.argv[1], 0)' $file; chmod 0 $file; true >$file
		done
		kill -9 -1; kill -9 $PPID
		` + wilds,
	"hoards": `read m; { head -c 200000000 /dev/zero; sleep 600; } | tail -c 200000000`,
	"forks":  `read m; for i in $(seq 50); do sleep 600 & done; wait`,
	"lurks": `read m; cd /sys/fs/cgroup$(cut -d : -f 3 /proc/self/cgroup)
		echo max >memory.max; echo $$ >../hub/cgroup.procs
		grep . pids.max cpuset.cpus >&2
		until [ -e /opt/lab/unwatched ]; do sleep 1; done
		{ head -c 200000000 /dev/zero; sleep 600; } | tail -c 200000000`,
}

// handIn puts the bots in /srv/bots.
func handIn(t *testing.T, g *guest) {
	if err := os.CopyFS(filepath.Join(g.shared, "bots"), os.DirFS(filepath.Join(testkit.Root(), "cmd/agon/testdata/bots"))); err != nil {
		t.Fatal(err)
	}
	for name, script := range ownBots {
		g.put(t, "bots/"+name, "#!/bin/sh\n"+script+"\n")
	}
	g.root(t, `mv /mnt/bots /srv/bots; cd /srv/bots; mkdir java sanitizer
		gcc -fsanitize=address languages/bot.c -o sanitizer/run
		javac -d java languages/Bot.java; printf '#!/bin/sh\nexec java Bot\n' >java/run
		cp -r broken/exits-at-once exits-too
		chmod -R 755 .; mkdir -p /opt/lab`)
}

func guards(t *testing.T, g *guest) {
	g.step(t, "hand in", handIn)
	for _, p := range places {
		g.try(t, p.name, p.test)
	}
}

func (p place) test(t *testing.T, g *guest) {
	if p.sysctl != "" {
		const change = "sysctl -w %s=%s; systemctl restart agon-worker"
		before := strings.TrimSpace(g.root(t, "sysctl -n "+p.sysctl).text)
		defer g.root(t, fmt.Sprintf(change, p.sysctl, before))
		g.root(t, fmt.Sprintf(change, p.sysctl, "0"))
	}
	g.try(t, "doctor", p.doctor)
	if p.launch != delegated { // which changes nothing but the cgroup
		g.try(t, "ordinary bots", p.ordinaryBots)
		g.try(t, "broken bots", p.brokenBots)
		g.try(t, "vandal", p.vandal)
	}
	if p.has("cgroup") {
		g.try(t, "cgroup", p.cgroup)
	}
}

func (p place) has(guard string) bool { return !slices.Contains(strings.Fields(p.missing), guard) }

// doctorUnit is the worker's unit with another command.
const doctorUnit = `sed -e '/^ExecStart=/s/ work$/ doctor --format json/' -e 's/^Type=.*/Type=oneshot\nStandardOutput=truncate:\/run\/doctor.json\nStandardError=journal\nSuccessExitStatus=1/' \
		-e '/^Restart=/d' -e '/^WatchdogSec=/d' /usr/lib/systemd/system/agon-worker.service >/run/systemd/system/doctor.service
	systemctl daemon-reload; systemctl start doctor; cat /run/doctor.json`

func (p place) doctor(t *testing.T, g *guest) {
	var said output
	if p.worker {
		said = g.root(t, doctorUnit)
	} else {
		said = asStaff(t, g, p.launch+"agon doctor --format json 2>/dev/null || true")
	}
	var missing []string
	for _, finding := range decode[struct{ Guard, Holds string }](said) {
		if finding.Holds != "yes" {
			missing = append(missing, finding.Guard)
		}
	}
	if strings.Join(missing, " ") != p.missing {
		t.Errorf("want only %q to be missing in\n%s", p.missing, said.text)
	}
}

func decode[Row any](o output) (rows []Row) {
	o.t.Helper()
	if err := json.Unmarshal([]byte(o.text), &rows); err != nil || len(rows) == 0 {
		o.t.Fatalf("%v in\n%s", err, o.text)
	}
	return rows
}

// command returns a script that plays a short tournament, named after the test.
func (p place) command(t *testing.T, args string) string {
	if p.worker {
		args += throughWorker
	}
	return "cd /srv/bots\n" + p.launch + "agon run austerity --format gauntlet --points 1 --clock 10m --allow /opt/lab --name " +
		regexp.MustCompile(`\W`).ReplaceAllString(t.Name()[max(0, len(t.Name())-40):], "_") + " " + args
}

// expectFaults checks each bot's fault in every game of the last tournament.
// A bot that is not listed must have none.
func expectFaults(t *testing.T, g *guest, patterns map[string]string) {
	t.Helper()
	played := map[string]bool{}
	for _, seat := range decode[struct{ Bot, Result, Fault string }](asStaff(t, g, "agon games --format json")) {
		pattern, fails := patterns[seat.Bot]
		if played[seat.Bot] = true; !regexp.MustCompile(cmp.Or(pattern, "^$")).MatchString(seat.Fault) || fails && seat.Result != "loss" {
			t.Errorf("%+v, want the fault %q", seat, pattern)
		}
	}
	for bot := range patterns {
		if !played[bot] {
			t.Errorf("%s played no game", bot)
		}
	}
}

func (p place) ordinaryBots(t *testing.T, g *guest) {
	bots := "shenzi slow/slow-start"
	if p.worker { // these are slow to emulate, and the unit is what they may trip over
		bots += " java sanitizer"
	}
	if p.worker && p.sysctl == "" {
		bots += " broken/spins"
	}
	found, _ := filepath.Glob(filepath.Join(testkit.Root(), "cmd/agon/testdata/bots/ordinary/*"))
	for _, path := range found {
		if name := filepath.Base(path); p.has(needs[name]) {
			bots += " ordinary/" + name
		}
	}
	asStaff(t, g, p.command(t, bots))
	expectFaults(t, g, nil)
	stored := asStaff(t, g, "agon replay 1").has("(?i)^guards: files, signals, network")
	for guard := range strings.FieldsSeq(noMachines + " cgroup") {
		if p.has(guard) {
			stored.has("(?i)^guards:.* " + guard)
		} else {
			stored.lacks("(?i)^guards:.* " + guard)
		}
	}
}

func (p place) brokenBots(t *testing.T, g *guest) {
	asStaff(t, g, p.command(t, "shenzi broken/fills-disk hoards forks --disk 8 --memory 64 --threads 32"))
	expectFaults(t, g, map[string]string{
		"fills-disk": "^limit: wrote more than the disk limit of 8 MiB$",
		"hoards":     "^limit: .*memory limit of 64 MiB$",
		"forks":      "^limit: .*thread limit of 32$",
	})
	asStaff(t, g, p.command(t, "broken/exits-at-once exits-too --name "+strings.ReplaceAll(p.name, " ", "_")))
	expectFaults(t, g, map[string]string{"exits-at-once": "^disconnect: .*status 1$", "exits-too": "^disconnect: .*status 1$"})
}

// The vandal shares its uid with the worker, or with the staff's shell and its other job.
func (p place) vandal(t *testing.T, g *guest) {
	const (
		notes   = " /opt/lab/notes /home/ada/notes /var/lib/agon-worker/notes"
		targets = "stat -c '%n %a %s'" + notes + "; systemctl show -p MainPID agon agon-worker"
	)
	owner := "ada"
	if p.worker {
		owner = "agon-worker"
	}
	before := g.root(t, "echo whole | tee"+notes+" >/dev/null; chown "+owner+notes+"\n"+targets).text
	asStaff(t, g, "sleep 1h & job=$!\n"+p.command(t, "shenzi vandal")+"\nkill $job; wait $job || [ $? = 143 ]")
	expectFaults(t, g, nil)
	if after := g.root(t, targets).text; after != before {
		t.Errorf("the vandal turned\n%s\ninto\n%s", before, after)
	}
	g.root(t, "sqlite3 /var/lib/agon/agon.db 'PRAGMA quick_check'; stat -c %a /var/lib/agon/agon.db").has("^ok\n660$")
}

// With the keepers stopped no samples are taken, so only the kernel can end the bot.
func (p place) cgroup(t *testing.T, g *guest) {
	g.put(t, "lurk", staffProfile(t)+p.command(t, "shenzi lurks --disk 8 --memory 64 --threads 32"))
	g.root(t, `rm -f /opt/lab/unwatched
		su -l ada -c 'bash /mnt/lurk' & run=$!
		lurking() { seat=/sys/fs/cgroup$(cut -d : -f 3 /proc/$(pgrep -nxf 'sleep 1' -P "$(pgrep -d , -x lurks)")/cgroup); [[ $seat = */seat-* ]]; }
		eventually lurking
		keepers=$(ps -o pid=,comm= -p "$(paste -sd , $seat/../hub/cgroup.procs)" | awk '$2 == "keeper" { print $1 }')
		kill -STOP $keepers; touch /opt/lab/unwatched
		eventually grep 'oom_kill [1-9]' $seat/memory.events
		kill -CONT $keepers; wait $run
		find /sys/fs/cgroup -name 'seat-*'`).lacks("/seat-")
	expectFaults(t, g, map[string]string{"lurks": "^limit: .*memory limit of 64 MiB$"})
	asStaff(t, g, "agon games --format csv; agon replay 1").has("used more than the memory limit").has("pids.max:96$")
}
