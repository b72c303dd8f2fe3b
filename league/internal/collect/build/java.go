package build

import (
	"archive/zip"
	"encoding/binary"
	"io"
	"regexp"
	"slices"
	"strings"
)

// classPath has the folder of the classes first, then resources and every jar.
func (j *Job) classPath(classes string) string {
	path := []string{classes}
	for _, dir := range []string{"src", "src/main/resources", "resources"} {
		if info, err := j.Root.Stat(dir); err == nil && info.IsDir() && local(dir) != classes {
			path = append(path, local(dir))
		}
	}
	return strings.Join(append(path, j.files.withExtension(".jar").arguments()...), ":")
}

func (j *Job) mainClasses() (programs []program) {
	for _, f := range j.files.withExtension(".class") {
		class := mainClass(j.read(f.name, maxText))
		dir, inPlace := strings.CutSuffix("/"+f.name, "/"+class+".class")
		name := strings.ReplaceAll(class, "/", ".")
		if className.MatchString(name) && inPlace && !slices.Contains(namesOf(programs), name) {
			programs = append(programs, program{name: name, args: []string{"java", "-cp", j.classPath("." + dir), name}})
		}
	}
	return programs
}

var (
	className    = regexp.MustCompile(`^[\pL_$][\pL\pN_$.]*$`)
	manifestMain = regexp.MustCompile(`(?m)^Main-Class:`)
)

func (j *Job) mainJars() []program {
	jars := j.files.withExtension(".jar").where(func(f file) bool { return manifestMain.Match(j.manifest(f.name)) })
	return programsOf(jars, func(name string) program { return program{name: name, args: []string{"java", "-jar", "./" + name}} })
}

func (j *Job) manifest(jar string) []byte {
	file, err := j.Root.Open(jar)
	if err != nil {
		return nil
	}
	defer file.Close()
	size, _ := file.Seek(0, io.SeekEnd)
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil
	}
	manifest, err := archive.Open("META-INF/MANIFEST.MF")
	if err != nil {
		return nil
	}
	defer manifest.Close()
	data, _ := io.ReadAll(io.LimitReader(manifest, maxText))
	return data
}

// A classReader yields zeros once its data has run out.
type classReader []byte

func (r *classReader) take(n int) []byte {
	taken := (*r)[:min(n, len(*r))]
	*r = (*r)[len(taken):]
	return taken
}

func (r *classReader) short() int {
	if b := r.take(2); len(b) == 2 {
		return int(binary.BigEndian.Uint16(b))
	}
	return 0
}

// constantSizes gives the bytes after each tag in a constant pool, as the Java
// Virtual Machine Specification has them in section 4.4.
var constantSizes = map[byte]int{3: 4, 4: 4, 5: 8, 6: 8, 8: 2, 9: 4, 10: 4, 11: 4, 12: 4, 15: 3, 16: 2, 17: 4, 18: 4, 19: 2, 20: 2}

// mainClass returns the name, with slashes, of the class in a class file if
// it has a main method, and otherwise "".
func mainClass(r classReader) string {
	const textTag, classTag = 1, 7
	texts, classes := map[int]string{}, map[int]int{}
	r.take(8) // the magic number and the version
	for i, count := 1, r.short(); i < count && len(r) > 0; i++ {
		switch tag := r.take(1)[0]; tag {
		case textTag:
			texts[i] = string(r.take(r.short()))
		case classTag:
			classes[i] = r.short()
		default:
			if len(r.take(constantSizes[tag])) == 8 {
				i++ // a long or a double fills two places
			}
		}
	}
	r.take(2) // the flags
	class := texts[classes[r.short()]]
	r.take(2)             // the superclass
	r.take(2 * r.short()) // the interfaces

	for range 2 { // the fields, then the methods
		for members := r.short(); members > 0 && len(r) > 0; members-- {
			r.take(2)
			if name, signature := texts[r.short()], texts[r.short()]; name == "main" && signature == "([Ljava/lang/String;)V" {
				return class
			}
			for attributes := r.short(); attributes > 0 && len(r) > 0; attributes-- {
				r.take(2)
				r.take(r.short()<<16 | r.short())
			}
		}
	}
	return ""
}
