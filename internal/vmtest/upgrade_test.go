//go:build vm

package vmtest

import "testing"

// The bots are scripts, since our own change with a release. They take long
// enough to start that a run can be stopped halfway.
const upgradeBot = `#!/bin/sh
sleep 1
while read m; do case $m in dowhat) echo wild;; eog) exit 0;; esac; done
`

func TestUpgradeInMidTournament(t *testing.T) {
	g := boot(t, "6.1")
	const (
		environment = "set -a; . /etc/agon/agon.env; set +a\n"
		tournament  = "agon run austerity /mnt/ann /mnt/bob --rounds 15 --clock 1m --points 0 --seed 7" + throughWorker
		seats       = "agon games --format csv | cut -d , -f 1-8"
	)
	g.put(t, "released.deb", read(t, *oldPackage))
	g.put(t, "ann", upgradeBot)
	g.put(t, "bob", upgradeBot)
	g.step(t, "the last release plays half", func(t *testing.T, g *guest) {
		g.root(t, "apt-get install -y /mnt/released.deb; systemctl enable --now agon\n"+socketSettings(t)+
			block(t, "openssl req")+labSettings(t)+block(t, "enable --now agon-worker")+environment+
			tournament+` & run=$!
			eventually agon replay 3
			kill $run; wait $run || true
			`+seats+` >before.csv; cp /etc/agon/agon.env before.env; cp /usr/bin/agon released-agon
			test $(wc -l <before.csv) -lt 61`)
	})
	g.step(t, "the package keeps games and settings", func(t *testing.T, g *guest) {
		g.root(t, `apt-get install -y --reinstall /mnt/agon.deb
			cmp before.env /etc/agon/agon.env; stat -c %a /etc/agon/agon.env
			systemctl is-enabled agon agon.socket agon-worker
			for unit in agon agon-worker; do cmp /proc/$(systemctl show -P MainPID $unit)/exe /usr/bin/agon; done
			fails cmp -s released-agon /usr/bin/agon
			`+environment+seats+" | cmp - before.csv"+onPort80).has("^600$")
	})
	g.step(t, "the same command finishes it", func(t *testing.T, g *guest) {
		g.root(t, environment+tournament+"\n"+seats+` >after.csv
			fails grep -vxFf after.csv before.csv; wc -l <after.csv`).has("30 games of austerity").has("^61$")
	})
	g.try(t, "port 80 comes back with the service", func(t *testing.T, g *guest) {
		g.root(t, "systemctl stop agon.socket agon; systemctl start agon"+onPort80)
	})
	g.try(t, "a worker that was not upgraded is named", func(t *testing.T, g *guest) {
		g.root(t, environment+`systemctl stop agon-worker
			./released-agon work 2>/dev/null & worker=$!
			fails `+tournament+` --name mixed
			kill $worker`).has("worker lab0-.*it is Agon 0.1.0 on")
	})
}
