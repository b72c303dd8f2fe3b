package build

import (
	"bytes"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

var (
	// Strings come first, so that the // in one starts no comment.
	notCode = regexp.MustCompile(`(?s)'(?:\\.|[^'\\\n])'|"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/`)

	cMain    = regexp.MustCompile(`(?m)(?:^|\b(?:int|void|int32_t|signed|auto)\s+)main\s*\([^;{}]*\)[^;{}]*\{`)
	goMain   = regexp.MustCompile(`(?m)^func main\(\)`)
	rustMain = regexp.MustCompile(`\bfn\s+main\s*\(`)
	include  = regexp.MustCompile(`(?m)^\s*#\s*include\s*"([^"]+)"`)
	junit    = regexp.MustCompile(`(?m)^\s*import\s+(static\s+)?org\.(junit|testng)`)
	// localProgram is how a "run" script names a program beside it.
	localProgram = regexp.MustCompile(`(?:\./|\)"?/)(\w[\w.-]*)`)
)

// mains lists the C, C++, Go and Rust sources at which a program starts.
func (j *Job) mains() files {
	return j.files.where(func(f file) bool {
		pattern := map[string]*regexp.Regexp{".go": goMain, ".rs": rustMain}[path.Ext(f.name)]
		if slices.Contains(cSources, path.Ext(f.name)) {
			pattern = cMain
		}
		if pattern == nil {
			return false
		}
		text := j.read(f.name, maxText)
		return bytes.Contains(text, []byte("main")) && pattern.Match(notCode.ReplaceAll(text, []byte(" ")))
	})
}

// fromSources builds a submission that has no build file.
func (j *Job) fromSources() (recipe, error) {
	mains := j.mains()
	if len(mains) == 0 {
		return j.javaRecipe(), nil
	}
	main := mains[0].name
	if len(mains) > 1 {
		var candidates []program
		for _, f := range mains {
			candidates = append(candidates, program{name: f.name})
		}
		chosen, err := j.choose(candidates)
		if main = chosen.name; err != nil {
			return recipe{}, err
		}
	}
	j.notePassedOver(main, append(j.entryScripts(), programsOf(j.shellScripts(), executable)...))
	output := j.outputName()
	r := recipe{program: executable(output)}
	sources := j.files.where(func(f file) bool { return f.name == main || !belongsToAnother(f.name, main, mains) })
	switch path.Ext(main) {
	case ".go":
		sources = sources.withExtension(".go").where(func(f file) bool { return path.Dir(f.name) == path.Dir(main) })
		r.steps = [][]string{append([]string{"go", "build", "-o", "./" + output}, sources.arguments()...)}
	case ".rs":
		r.steps = [][]string{{"rustc", "--edition=2021", "-O", "--crate-name=bot", "-o", "./" + output, "./" + main}}
	default:
		r.steps = [][]string{j.compileC(sources, main, output)}
	}
	return r, nil
}

// belongsToAnother is true of a test, another program's start, and what lies
// in another program's folder.
func belongsToAnother(name, main string, mains files) bool {
	within := func(name, dir string) bool { return dir == "." || strings.HasPrefix(name, dir+"/") }
	return isTest(name) && !isTest(main) || slices.ContainsFunc(mains, func(other file) bool {
		return other.name == name || within(name, path.Dir(other.name)) && !within(main, path.Dir(other.name)) && path.Dir(other.name) != "."
	})
}

// outputName is the program that the team's own "run" expects, or else "bot".
func (j *Job) outputName() string {
	var names []string
	if j.files.has(runFile) {
		for _, match := range localProgram.FindAllSubmatch(j.read(runFile, maxText), -1) {
			names = append(names, string(match[1]))
		}
	}
	for _, name := range append(names, "bot") {
		f, _ := j.files.find(name)
		if _, err := j.Root.Lstat(name); err != nil || f.kind == native || f.kind == foreign {
			return name
		}
	}
	return "bot.out"
}

func (j *Job) compileC(sources files, main, output string) []string {
	included, headerDirs := map[string]bool{}, map[string]bool{}
	headers := sources.withExtension(".h", ".hh", ".hpp")
	for _, f := range headers {
		headerDirs["-iquote"+local(path.Dir(f.name))] = true
		headerDirs["-idirafter"+local(path.Dir(f.name))] = true // after the system's, so that a time.h hides none
	}
	sources = sources.withExtension(cSources...)
	for _, f := range slices.Concat(sources, headers) {
		for _, match := range include.FindAllSubmatch(j.read(f.name, maxText), -1) {
			included[path.Base(string(match[1]))] = true
		}
	}
	sources = sources.where(func(f file) bool { return f.name == main || !included[path.Base(f.name)] })
	plain, rest := sources.withExtension(".c"), sources.withExtension(cSources[1:]...)
	args := slices.Concat([]string{"cc", "-O2", "-fcommon", "-pthread", "-o", "./" + output}, slices.Sorted(maps.Keys(headerDirs)))
	if len(rest) == 0 {
		return slices.Concat(args, plain.arguments(), []string{"-lm"})
	}
	args[0] = "c++"
	if args = append(args, rest.arguments()...); len(plain) > 0 {
		args = slices.Concat(args, []string{"-x", "c"}, plain.arguments())
	}
	return args
}

// javaRecipe also serves Maven's and Gradle's projects, whose own tools
// cannot start without the network.
func (j *Job) javaRecipe() recipe {
	encoding := "UTF-8"
	sources := j.files.withExtension(".java").where(func(f file) bool {
		text := j.read(f.name, maxText)
		if !utf8.Valid(text) {
			encoding = "ISO-8859-1" // which takes any bytes in a comment
		}
		return path.Base(f.name) != "module-info.java" && !strings.Contains("/"+f.name, "/src/test/") && !junit.Match(text)
	})
	if len(sources) == 0 {
		return recipe{}
	}
	return recipe{steps: [][]string{append([]string{"javac", "-encoding", encoding, "-proc:none", "-cp", j.classPath("."), "-d", "."}, sources.arguments()...)}}
}
