//go:build vm

// Package vmtest follows docs/deployment.md in a Debian 12 guest, which has real
// systemd, the kernels that labs run, and no network. "make test-vm" runs it.
package vmtest

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"agon/internal/testkit"
)

var (
	image       = flag.String("image", "", "the folder that build-image filled")
	newPackage  = flag.String("package", "", "the package to test")
	oldPackage  = flag.String("released", "", "the last release's package")
	accelerator = flag.String("accel", "tcg", "QEMU's accelerator; kvm is faster where it works")
)

// patience bounds a boot or a script. Emulation is about twenty times slower than the host.
const patience = 20 * time.Minute

// A guest is a running machine, whose disk forgets every change. Scripts go to
// it through a shared folder, its /mnt, and are started from a root shell on
// its second serial port.
type guest struct {
	qemu     *testkit.Process
	keyboard io.Writer
	shared   string
	scripts  int
}

func boot(t *testing.T, kernel string) *guest {
	kernels, _ := filepath.Glob(filepath.Join(*image, "vmlinuz-"+kernel+".*"))
	if len(kernels) == 0 {
		t.Fatalf("%q holds no kernel %s: use make test-vm", *image, kernel)
	}
	g := &guest{shared: testkit.Dir(t)}
	cmd := testkit.Command(nil, "qemu-system-x86_64", "-nodefaults", "-display", "none", "-no-reboot", "-nic", "none",
		"-accel", *accelerator, "-cpu", "Nehalem", "-smp", "2", "-m", "4096", "-device", "virtio-rng-pci",
		"-kernel", kernels[0], "-initrd", strings.Replace(kernels[0], "vmlinuz-", "initrd.img-", 1),
		"-append", "root=/dev/vda rw console=ttyS0 quiet panic=-1 mitigations=off systemd.debug-shell=ttyS1 systemd.mask=serial-getty@ttyS0.service",
		"-drive", "format=raw,if=virtio,snapshot=on,file="+filepath.Join(*image, "root.img"),
		"-virtfs", "local,mount_tag=shared,security_model=none,path="+g.shared,
		"-serial", "file:"+filepath.Join(g.shared, "console"), "-serial", "stdio")
	var err error
	if g.keyboard, err = cmd.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	g.qemu = testkit.StartCmd(t, cmd)
	g.await(t, "# ")
	fmt.Fprintln(g.keyboard, `systemctl is-system-running --wait && mount -t 9p -o msize=512000 shared /mnt; echo "booted $?."`)
	if status := g.await(t, `booted (\d+)\.`)[1]; status != "0" {
		t.Fatal("the guest did not come up")
	}
	g.put(t, "agon.deb", read(t, *newPackage))
	g.root(t, "uname -r").has(`^` + regexp.QuoteMeta(kernel+"."))
	return g
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func (g *guest) put(t *testing.T, name, contents string) { testkit.File(t, g.shared, name, contents) }

func (g *guest) await(t *testing.T, pattern string) []string {
	t.Helper()
	expression := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline) && !g.qemu.Exited(); time.Sleep(100 * time.Millisecond) {
		if match := expression.FindStringSubmatch(g.qemu.Stdout.String()); match != nil {
			return match
		}
	}
	t.Fatalf("the guest never printed %q; its console:\n%s", pattern, read(t, filepath.Join(g.shared, "console")))
	return nil
}

// preamble gives scripts "eventually COMMAND..." and "fails COMMAND...", since
// set -e ignores a command with ! before it.
const preamble = `set -eo pipefail
trap 'echo "failed: $BASH_COMMAND"' ERR
eventually() { for _ in $(seq 300); do "$@" >/dev/null 2>&1 && return; sleep 1; done; "$@"; }
fails() { ! "$@"; }
`

// root runs a bash script, which must succeed.
func (g *guest) root(t *testing.T, script string) output {
	t.Helper()
	return g.run(t, "HOME=/root bash -l %s", "cd\n"+script)
}

// as runs a script in a login session of the user's.
func (g *guest) as(t *testing.T, user, script string) output {
	t.Helper()
	return g.run(t, "su -l "+user+" -c 'bash %s'", script)
}

func (g *guest) run(t *testing.T, launch, script string) output {
	t.Helper()
	g.scripts++
	name := fmt.Sprint("script-", g.scripts)
	g.put(t, name, preamble+script+"\n")
	fmt.Fprintf(g.keyboard, "%s </dev/null >/run/%[2]s.log 2>&1; status=$?; cp /run/%[2]s.log /mnt; echo \"%[2]s: $status.\"\n",
		fmt.Sprintf(launch, "/mnt/"+name), name)
	status := g.await(t, name+`: (\d+)\.`)[1]
	said := read(t, filepath.Join(g.shared, name+".log"))
	if status != "0" {
		t.Fatalf("status %s from\n%s\n%s", status, script, said)
	}
	return output{t, said}
}

// An output is what a script printed, on stdout and stderr.
type output struct {
	t    *testing.T
	text string
}

func (o output) has(pattern string) output {
	o.t.Helper()
	if !regexp.MustCompile("(?m)" + pattern).MatchString(o.text) {
		o.t.Errorf("want %q in\n%s", pattern, o.text)
	}
	return o
}

func (o output) lacks(pattern string) output {
	o.t.Helper()
	if regexp.MustCompile("(?m)" + pattern).MatchString(o.text) {
		o.t.Errorf("want no %q in\n%s", pattern, o.text)
	}
	return o
}

// step runs a subtest that later ones build on.
func (g *guest) step(t *testing.T, name string, test func(*testing.T, *guest)) {
	t.Helper()
	if !g.try(t, name, test) {
		t.FailNow()
	}
}

// try runs a subtest, and shows the journal's end if it fails.
func (g *guest) try(t *testing.T, name string, test func(*testing.T, *guest)) bool {
	t.Helper()
	passed := t.Run(name, func(t *testing.T) { test(t, g) })
	if !passed {
		t.Log(g.root(t, "journalctl --no-pager -n 30").text)
	}
	return passed
}

// onEachKernel boots Debian 12's own kernel and then its newer one.
func onEachKernel(t *testing.T, test func(*testing.T, *guest)) {
	for _, kernel := range []string{"6.1", "6.12"} {
		t.Run(kernel+".x", func(t *testing.T) { test(t, boot(t, kernel)) })
	}
}
