// Package project_test checks the project as a whole: how it installs, and
// which packages may import which.
package project_test

import (
	"debug/buildinfo"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// The programs are linked once, for every way of installing them.
func TestInstall(t *testing.T) {
	testkit.Need(t, "make")
	build := "BIN=" + t.TempDir()
	t.Run("make install", func(t *testing.T) { testMakeInstall(t, build) })
	t.Run("make setup", func(t *testing.T) { testMakeSetup(t, build) })
	t.Run("make deb", func(t *testing.T) { testMakeDeb(t, build) })
}

func runMake(t *testing.T, args ...string) {
	t.Helper()
	cmd := testkit.Command(nil, "make", append([]string{"-C", testkit.Root()}, args...)...)
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("make %v: %v\n%s", args, err, output)
	}
}

func testMakeInstall(t *testing.T, build string) {
	prefix := testkit.Dir(t)
	runMake(t, "install", build, "PREFIX="+prefix)
	checkInstalled(t, prefix)
	t.Run("every program has a page and none hides the editor", func(t *testing.T) {
		programs, _ := os.ReadDir(filepath.Join(prefix, "bin"))
		for _, program := range programs {
			if _, err := os.Stat(filepath.Join(prefix, "share/man/man1", program.Name()+".1")); err != nil || program.Name() == "ed" {
				t.Errorf("%s: %v", program.Name(), err)
			}
		}
	})
	t.Run("every linked library has its notice", func(t *testing.T) {
		notices := read(t, filepath.Join(prefix, "share/doc/agon/third-party-notices.txt"))
		info, err := buildinfo.ReadFile(filepath.Join(prefix, "bin/agon"))
		if err != nil || len(info.Deps) == 0 {
			t.Fatal(info, err)
		}
		for _, library := range info.Deps {
			if !strings.Contains(notices, "= "+library.Path+" "+library.Version+": ") {
				t.Errorf("%s has none", library.Path)
			}
		}
	})
	t.Run("units", func(t *testing.T) { checkUnits(t, filepath.Join(prefix, "lib/systemd/system"), prefix) })

	runMake(t, "uninstall", "PREFIX="+prefix)
	filepath.WalkDir(prefix, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Errorf("uninstall left %s", path)
		}
		return nil
	})
}

func testMakeSetup(t *testing.T, build string) {
	testkit.Need(t, "systemd-sysusers")
	root := testkit.Dir(t)
	runMake(t, "install", "setup", build, "DESTDIR="+root)
	checkSetUp(t, root)
	edited := testkit.File(t, root, envFile, "AGON_TOKEN=mine\n")
	runMake(t, "setup", "uninstall", "DESTDIR="+root)
	if kept := read(t, edited); kept != "AGON_TOKEN=mine\n" {
		t.Errorf("the edited file became %q", kept)
	}
}

func testMakeDeb(t *testing.T, build string) {
	testkit.Need(t, "dpkg-deb")
	testkit.Need(t, "systemd-sysusers")
	if output, err := testkit.Command(nil, "go", "-C", filepath.Join(testkit.Root(), "packaging"), "list", "-deps", "tool").CombinedOutput(); err != nil {
		t.Skipf("nfpm cannot be fetched: %.300s", output)
	}
	dist, root := t.TempDir(), testkit.Dir(t)
	runMake(t, "deb", build, "DIST="+dist)
	deb := filepath.Join(dist, "agon_"+strings.Fields(testkit.Start(t, nil, strings.TrimPrefix(build, "BIN=")+"/agon", "--version").Expect(0).Stdout.String())[2]+"_"+runtime.GOARCH+".deb")
	for line := range strings.Lines(testkit.Start(t, nil, "dpkg-deb", "--contents", deb).Expect(0).Stdout.String()) {
		if mode := strings.Fields(line)[0]; !strings.Contains(line, " root/root ") || mode[0] != 'l' && strings.Contains(mode[4:], "w") {
			t.Errorf("not root's alone to change: %s", line)
		}
	}
	testkit.Start(t, nil, "dpkg-deb", "--raw-extract", deb, root).Expect(0)
	configure := func(previous ...string) {
		testkit.Start(t, []string{"DPKG_ROOT=" + root}, filepath.Join(root, "DEBIAN/postinst"), append([]string{"configure"}, previous...)...).Expect(0)
	}
	configure()
	edited := testkit.File(t, root, envFile, "AGON_TOKEN=mine\n")
	if configure("0.1.0"); read(t, edited) != "AGON_TOKEN=mine\n" {
		t.Error("an upgrade replaced the settings")
	}
	checkSetUp(t, root)
	t.Run("lintian", func(t *testing.T) {
		testkit.Start(t, nil, testkit.Need(t, "lintian"), "--fail-on", "error", deb).Expect(0)
	})
	checkInstalled(t, filepath.Join(root, "usr"))
	if unit := read(t, filepath.Join(root, "usr/lib/systemd/system/agon.service")); !strings.Contains(unit, "ExecStart=/usr/bin/agon serve") {
		t.Errorf("agon.service is\n%s", unit)
	}
}

const envFile = "etc/agon/agon.env"

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// checkSetUp looks for what the services need below root.
func checkSetUp(t *testing.T, root string) {
	if info, err := os.Stat(filepath.Join(root, envFile)); err != nil || info.Mode() != 0o600 {
		t.Errorf("%s must be for its owner alone: %v, %v", envFile, info, err)
	}
	accounts := "\n" + read(t, filepath.Join(root, "etc/passwd"))
	for _, user := range []string{"agon", "agon-worker"} {
		if !strings.Contains(accounts, "\n"+user+":") {
			t.Errorf("there is no user %s in%s", user, accounts)
		}
	}
}

// checkInstalled uses the programs below prefix, away from the source tree.
func checkInstalled(t *testing.T, prefix string) {
	t.Run("the game runs from lib/agon", func(t *testing.T) {
		cmd := testkit.Command(nil, "./austerity", "7", "15", "cards", "./shenzi", "./ed")
		cmd.Dir = filepath.Join(prefix, "lib", "agon")
		hub := testkit.StartCmd(t, cmd).Expect(0)
		hub.Await(&hub.Stdout, `Winner\(s\) `)
	})
	t.Run("a tournament runs anywhere", func(t *testing.T) {
		cmd := testkit.Command(nil, filepath.Join(prefix, "bin/agon"), "run", "austerity", "shenzi", "ed", "--clock", "1m")
		cmd.Dir = t.TempDir()
		run := testkit.StartCmd(t, cmd).Expect(0)
		run.Await(&run.Stdout, `(?m)^1 +(shenzi|ed) .* 0$`)
	})
	t.Run("three shells have completions", func(t *testing.T) {
		files, _ := filepath.Glob(filepath.Join(prefix, "share/*sh*/*/*agon*"))
		if len(files) != 3 || slices.ContainsFunc(files, func(file string) bool { return !strings.Contains(read(t, file), "__complete") }) {
			t.Errorf("the completions are %q", files)
		}
	})
}

// The environment file must not offer a variable that no page explains.
func TestEnvironmentFile(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(testkit.Root(), "man/*.1"))
	var manual strings.Builder
	for _, page := range pages {
		manual.WriteString(read(t, page))
	}
	for _, name := range regexp.MustCompile(`AGON_\w+`).FindAllString(read(t, filepath.Join(testkit.Root(), "systemd/agon.env")), -1) {
		if !regexp.MustCompile(name + `\b`).MatchString(manual.String()) {
			t.Errorf("%s is on no page", name)
		}
	}
}

func checkUnits(t *testing.T, dir, prefix string) {
	testkit.Need(t, "systemd-analyze")
	units, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(units) == 0 {
		t.Fatal("no units were installed")
	}
	env := []string{"MANPATH=" + filepath.Join(prefix, "share/man"), "SYSTEMD_UNIT_PATH=" + dir + ":"}
	for _, unit := range units {
		testkit.Start(t, env, "systemd-analyze", "verify", "--recursive-errors=yes", unit).Expect(0)
		if !strings.HasSuffix(unit, ".service") {
			continue
		}
		threshold := "--threshold=25"
		if strings.HasPrefix(filepath.Base(unit), "agon") {
			threshold = "--threshold=40" // these run students' programs
		}
		testkit.Start(t, env, "systemd-analyze", "security", "--offline=true", threshold, unit).Expect(0)
	}
}
