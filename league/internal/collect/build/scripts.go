package build

import (
	"bytes"
	"encoding/json"
	"path"
	"regexp"
	"slices"
	"strings"

	"agon/league/internal/collect/unpack"
)

var nodeSources = []string{".js", ".mjs", ".cjs"}

func isInterpreted(name string) bool {
	return path.Ext(name) == ".py" || slices.Contains(nodeSources, path.Ext(name))
}

func isMainScript(name string) bool {
	return isInterpreted(name) && slices.Contains([]string{"main", "__main__", "index"}, unpack.Stem(name))
}

// pythonCheck reports an error of syntax as a compiler would, and writes no file.
const pythonCheck = `import sys
try: compile(open(sys.argv[1], "rb").read(), sys.argv[1], "exec")
except SyntaxError as e: sys.exit(f"{sys.argv[1]}:{e.lineno}: {type(e).__name__}: {e.msg}")`

func (j *Job) interpret(name string) program {
	if path.Ext(name) != ".py" {
		return program{name, []string{"node", "./" + name}, []string{"node", "--check", "./" + name}}
	}
	p := program{name, []string{"python3", "./" + name}, []string{"python3", "-I", "-S", "-c", pythonCheck, "./" + name}}
	// A package's files import each other by the package's name, or relatively.
	top := path.Dir(name)
	for top != "." && j.files.has(top+"/__init__.py") {
		top = path.Dir(top)
	}
	module := strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(name, top+"/"), ".py"), "/", ".")
	outermost, _, inPackage := strings.Cut(module, ".")
	if inPackage && identifiers.MatchString(module) && (path.Base(name) == "__main__.py" ||
		regexp.MustCompile(`(?m)^\s*(from \.|(from|import) `+outermost+`\b)`).Match(j.read(name, maxText))) {
		p.args = []string{"env", "PYTHONPATH=" + top, "python3", "-m", module}
	}
	return p
}

var (
	identifiers = regexp.MustCompile(`^[\w.]+$`)
	word        = regexp.MustCompile(`[\pL\d_-]+`)
	imports     = regexp.MustCompile(`(?m)^[ \t]*(?:from|import)[ \t][^#\n]*|\b(?:require\s*\(|import\s*\(|from)\s*['"]\.[^'"]*['"]`)
	mainGuard   = regexp.MustCompile(`__name__\s*==\s*['"]__main__['"]|require\.main\s*===?\s*module`)
	docstring   = regexp.MustCompile(`(?s)""".*?"""|'''.*?'''`)
	// action is a statement, at the top of a Python file, that is no definition.
	action    = regexp.MustCompile(`(?m)^(?:(?:while|for|with|if|try)\b|[\w.]+\()`)
	nodeStart = regexp.MustCompile(`^node\s+(?:-\S+\s+)*(\S+)$`)
)

// entryScripts lists the Python and JavaScript files that look like programs
// rather than modules: they test for being one, or act and are not imported.
func (j *Job) entryScripts() []program {
	if name := j.packageEntry(); name != "" {
		return []program{j.interpret(name)}
	}
	all := j.files.where(func(f file) bool {
		base := path.Base(f.name)
		return isInterpreted(f.name) && base != "setup.py" && base != "__init__.py" && !strings.Contains(base, ".config.") && !inFolder(f.name, "doc", "docs")
	})
	imported, guarded, acts := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, f := range all {
		text := docstring.ReplaceAll(j.read(f.name, maxText), nil)
		guarded[f.name], acts[f.name] = mainGuard.Match(text), path.Ext(f.name) != ".py" || action.Match(text)
		for _, statement := range imports.FindAll(text, -1) {
			for _, name := range word.FindAllString(string(statement), -1) {
				imported[name] = imported[name] || name != unpack.Stem(f.name) && !isTest(f.name)
			}
		}
	}
	entries := all.where(func(f file) bool { return guarded[f.name] || acts[f.name] && !imported[unpack.Stem(f.name)] })
	if len(entries) == 0 {
		entries = all
	}
	return programsOf(entries, j.interpret)
}

// packageEntry returns the file that package.json starts, or "".
func (j *Job) packageEntry() string {
	if !j.files.has("package.json") {
		return ""
	}
	var manifest struct {
		Main    string
		Scripts struct{ Start string }
	}
	json.Unmarshal(bytes.TrimPrefix(j.read("package.json", maxText), []byte(bom)), &manifest)
	names := []string{manifest.Main}
	if match := nodeStart.FindStringSubmatch(manifest.Scripts.Start); match != nil {
		names = []string{match[1], match[1] + ".js", manifest.Main}
	}
	for _, name := range names {
		if name = path.Clean(name); j.files.has(name) && isInterpreted(name) {
			return name
		}
	}
	return ""
}
