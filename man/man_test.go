// Package man_test holds the manual pages to the programs that they describe.
package man_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "...") }

var (
	variable   = regexp.MustCompile(`\bAGON_[A-Z_]*[A-Z]\b`)
	helpFlag   = regexp.MustCompile(`(?m)^\s+(?:-(\w), )?-(-?[a-z][a-z0-9-]*)`)
	subcommand = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// help returns a program's --help, and that of each of its subcommands.
func help(t *testing.T, program string) string {
	text := testkit.Start(t, nil, program, "--help").Expect(0).Stdout.String()
	if _, commands, ok := strings.Cut(text, "Commands:"); ok {
		for _, match := range subcommand.FindAllStringSubmatch(commands, -1) {
			text += testkit.Start(t, nil, program, match[1], "--help").Expect(0).Stdout.String()
		}
	}
	return text
}

func TestEveryFlagAndVariableIsOnItsPage(t *testing.T) {
	programs, err := os.ReadDir(filepath.Join(testkit.Root(), "cmd"))
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range programs {
		program := entry.Name()
		testkit.Start(t, nil, program, "--version").Expect(0)
		name := program
		if name == "ed" {
			name = "austerity-ed"
		}
		page := read(t, name+".1")
		parts, _ := filepath.Glob(name + "-*.1") // its subcommands have pages too
		for _, part := range parts {
			page += read(t, part)
		}
		usage := help(t, program)
		for _, name := range variable.FindAllString(usage, -1) {
			if !regexp.MustCompile(`\b` + name + `\b`).MatchString(page) {
				t.Errorf("%s: %s is not on its page", program, name)
			}
		}
		for _, match := range helpFlag.FindAllStringSubmatch(usage, -1) {
			for _, flag := range match[1:] {
				if flag != "" && flag != "h" && !regexp.MustCompile(`\bFl (Fl )?-?`+strings.TrimPrefix(flag, "-")+`(\s|$)`).MatchString(page) {
					t.Errorf("%s: -%s is not on its page", program, flag)
				}
			}
		}
	}
}

// A variable that --help leaves out must still be in the manual.
func TestEveryVariableInTheCodeIsDocumented(t *testing.T) {
	pages, _ := filepath.Glob("*.[157]")
	documented := map[string]bool{}
	for _, page := range pages {
		for _, name := range variable.FindAllString(read(t, page), -1) {
			documented[name] = true
		}
	}
	filepath.WalkDir(testkit.Root(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return nil
		}
		for _, name := range variable.FindAllString(read(t, path), -1) {
			if !documented[name] && !strings.HasPrefix(name, "AGON_PEER") {
				t.Errorf("%s: %s is on no page", path, name)
			}
		}
		return nil
	})
}

// In a macro's arguments, a quotation mark that begins a word is taken for quoting and not shown.
func TestJSONKeepsItsQuotationMarks(t *testing.T) {
	pages, _ := filepath.Glob("*.[157]")
	for _, page := range pages {
		for _, line := range regexp.MustCompile(`(?m)^\.\w.*\{.*[:,] ".*`).FindAllString(read(t, page), -1) {
			t.Errorf(`%s: write " as \(dq in: %s`, page, line)
		}
	}
}

func TestPagesAreClean(t *testing.T) {
	testkit.Need(t, "mandoc")
	pages, _ := filepath.Glob("*.[157]")
	output, _ := exec.Command("mandoc", append([]string{"-Tlint"}, pages...)...).CombinedOutput()
	for line := range strings.Lines(string(output)) {
		// Whether the system's own pages are installed is not up to us.
		if !regexp.MustCompile(`manual not found: Xr (systemd|systemctl|\S+ [238])|mandoc\.db`).MatchString(line) {
			t.Error(line)
		}
	}
}
