package build

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"agon/league/internal/collect/unpack"
)

// A recipe is the commands that build a submission. There may be none.
type recipe struct {
	steps   [][]string
	program program // if the recipe knows what it makes
}

var makefiles = []string{"GNUmakefile", "makefile", "Makefile"}

// A buildFile says how to build its folder.
type buildFile struct {
	names []string
	steps func(dir string) [][]string
}

// buildFiles has the preferred ones first.
var buildFiles = []buildFile{
	{makefiles, func(dir string) [][]string {
		if dir == "." {
			return [][]string{{"make"}}
		}
		return [][]string{{"make", "-C", dir}}
	}},
	{[]string{"CMakeLists.txt"}, func(dir string) [][]string {
		return [][]string{{"cmake", "-S", dir, "-B", "build", "-DCMAKE_BUILD_TYPE=Release"}, {"cmake", "--build", "build"}}
	}},
	{[]string{"Cargo.toml"}, func(dir string) [][]string {
		return [][]string{{"env", "-C", dir, "cargo", "build", "--release", "--offline"}}
	}},
	{[]string{"go.mod"}, func(dir string) [][]string {
		return [][]string{{"go", "build", "-C", dir, "-o", "bin/", "./..."}}
	}},
}

func (j *Job) recipe() (recipe, error) {
	if j.Build != "" {
		return recipe{steps: [][]string{{"/bin/sh", "-c", j.Build}}}, nil
	}
	if r, err := j.fromBuildFile(); err != nil || len(r.steps) > 0 {
		return r, err
	}
	// Without a build file, a program that is there already needs no building.
	named, _ := j.files.find(path.Clean(j.Program))
	if slices.Contains([]string{".py", ".js", ".mjs", ".cjs", ".jar"}, path.Ext(j.Program)) || named.kind == script ||
		j.files.has(runFile) && len(j.files.ofKind(native)) > 0 {
		return recipe{}, nil
	}
	return j.fromSources()
}

// fromBuildFile uses the build file nearest to the top. One in a folder below
// counts only if no source at the top could be the program.
func (j *Job) fromBuildFile() (recipe, error) {
	rank := func(f file) int {
		return slices.IndexFunc(buildFiles, func(b buildFile) bool { return slices.Contains(b.names, path.Base(f.name)) })
	}
	depth := func(f file) int { return strings.Count(f.name, "/") }
	sourcesAtTop := slices.ContainsFunc(j.files, func(f file) bool { return depth(f) == 0 && unpack.IsSource(f.name) })
	found := j.files.where(func(f file) bool {
		return rank(f) >= 0 && !j.isGeneratedMakefile(f) &&
			(depth(f) == 0 || !sourcesAtTop && !isTest(path.Dir(f.name)) && !inFolder(f.name, "doc", "docs", "report"))
	})
	if len(found) == 0 {
		return recipe{}, nil
	}
	slices.SortStableFunc(found, func(a, b file) int { return cmp.Or(depth(a)-depth(b), rank(a)-rank(b)) })
	best, dir := found[0], path.Dir(found[0].name)
	found = found.where(func(f file) bool { return depth(f) == depth(best) })
	if slices.ContainsFunc(found, func(f file) bool { return path.Dir(f.name) != dir }) {
		return recipe{}, failf("there are several projects (%s): choose one with --build", listed(found.names()))
	}
	if others := found.where(func(f file) bool { return rank(f) != rank(best) }); len(others) > 0 {
		j.Note("built with " + best.name + ", not " + listed(others.names()))
	}
	return recipe{steps: buildFiles[rank(best)].steps(local(dir))}, nil
}

// local writes a folder's name so that no program takes it for an option.
func local(dir string) string {
	if dir == "." {
		return dir
	}
	return "./" + dir
}
