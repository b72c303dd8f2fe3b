package build

import (
	"path"
	"slices"
	"strings"

	"agon/league/internal/collect/unpack"
)

// A program is one way to start a bot.
type program struct {
	name  string   // of its file or its class
	args  []string // that start it
	check []string // a command that finds errors of syntax, or nil
}

func executable(name string) program { return program{name: name, args: []string{"./" + name}} }

func programsOf(all files, start func(name string) program) (programs []program) {
	for _, f := range all {
		programs = append(programs, start(f.name))
	}
	return programs
}

func namesOf(programs []program) (names []string) {
	for _, p := range programs {
		names = append(names, p.name)
	}
	return names
}

// findProgram looks in the built folder. What was built comes before what was
// submitted as it is.
func (j *Job) findProgram(submitted files) (program, error) {
	scripts := j.shellScripts()
	built := slices.Concat(programsOf(j.files.ofKind(native), executable),
		programsOf(scripts.where(func(f file) bool { return f.executable && !submitted.has(f.name) }), executable))
	scripts = scripts.where(func(f file) bool { return submitted.has(f.name) })
	classes, jars := j.mainClasses(), j.mainJars()
	if j.Program != "" {
		interpreted := programsOf(j.files.where(func(f file) bool { return isInterpreted(f.name) }), j.interpret)
		return j.choose(slices.Concat(built, classes, jars, interpreted, programsOf(scripts, executable)))
	}
	kinds := [][]program{built, classes, jars, j.entryScripts(), programsOf(scripts, executable)}
	if len(built)+len(classes)+len(jars) == 0 {
		if mains := j.mains(); len(mains) > 0 {
			return program{}, failf("the build made no program of %s", listed(mains.names()))
		}
	}
	for i, kind := range kinds {
		if len(kind) > 0 {
			p, err := j.choose(kind)
			if err == nil {
				j.notePassedOver(p.name, slices.Concat(kinds[i+1:]...))
			}
			return p, err
		}
	}
	if alien := submitted.ofKind(foreign); len(alien) > 0 {
		return program{}, failf("%s was built for %s, and there is no source to build", alien[0].name, alien[0].system)
	}
	if sources := j.files.where(func(f file) bool { return unpack.IsSource(f.name) }); len(sources) > 0 {
		return program{}, failf("no program starts in %s: name a command with --build or --run", listed(sources.names()))
	}
	return program{}, failf("there is no program or source code among %s", listed(submitted.names()))
}

// choose picks the program that staff named, or the only one. It sets tests
// aside and prefers a script called main, and says so.
func (j *Job) choose(all []program) (program, error) {
	only := func(keep func(name string) bool) []program {
		return slices.DeleteFunc(slices.Clone(all), func(p program) bool { return !keep(p.name) })
	}
	if j.Program != "" {
		wanted := path.Clean(j.Program)
		for _, form := range []func(string) string{path.Clean, path.Base, unpack.Stem, simpleClassName} {
			if named := only(func(name string) bool { return form(name) == wanted }); len(named) == 1 {
				return named[0], nil
			} else if len(named) > 1 {
				return program{}, failf("several programs are called %s (%s): choose one with --program", wanted, listed(namesOf(named)))
			}
		}
		if len(all) == 0 {
			return program{}, failf("there is no program %s", wanted)
		}
		return program{}, failf("there is no program %s, only %s", wanted, listed(namesOf(all)))
	}
	if len(all) == 1 {
		return all[0], nil
	}
	for _, likely := range [][]program{only(func(name string) bool { return !isTest(name) }), only(isMainScript)} {
		if len(likely) == 1 {
			j.Note("took " + likely[0].name + " for the program, not " + listed(namesOf(only(func(name string) bool { return name != likely[0].name }))))
			return likely[0], nil
		}
	}
	return program{}, failf("there are several programs (%s): choose one with --program", listed(namesOf(all)))
}

// notePassedOver reports the programs of other kinds that could have been the bot.
func (j *Job) notePassedOver(chosen string, others []program) {
	if len(others) > 0 && j.Program == "" && j.Run == "" && !j.files.has(runFile) {
		j.Note("took " + chosen + " for the program, not " + listed(namesOf(others)))
	}
}

// shellScripts lists the scripts that are neither Python nor JavaScript.
func (j *Job) shellScripts() files {
	return j.files.ofKind(script).where(func(f file) bool { return !isInterpreted(f.name) })
}

func simpleClassName(name string) string { return name[strings.LastIndex(name, ".")+1:] }
