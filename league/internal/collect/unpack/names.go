package unpack

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"agon/league/internal/team"
)

var (
	litter = []string{
		"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".hg", ".svn", ".idea", ".vscode", ".vs", ".gradle",
		"__pycache__", ".pytest_cache", ".mypy_cache", ".ipynb_checkpoints", ".venv", "CMakeFiles", team.Folder,
	}
	// generatedTags mark a virtualenv, and a cache such as Cargo's target.
	generatedTags = []string{"pyvenv.cfg", "CACHEDIR.TAG"}
	// A tar is read once, so a virtualenv's bulk may come before its tag.
	installedPackages = regexp.MustCompile(`(^|/)(Lib|lib(64)?/python[\d.]+)/site-packages(/|$)`)

	projectFiles = []string{"run", "Makefile", "makefile", "GNUmakefile", "CMakeLists.txt", "Cargo.toml", "go.mod", "package.json", "pom.xml", "build.gradle"}
	sources      = strings.Fields(".c .cc .cpp .cxx .c++ .h .hh .hpp .go .rs .java .py .js .mjs .cjs .ts .hs .ml .kt .scala .cs .rb .pl .lua")
	programs     = strings.Fields(".sh .jar .class .exe")
	archives     = strings.Fields(".zip .tar .tgz .gz .tbz .tbz2 .bz2 .txz .xz .7z .rar")
	documents    = strings.Fields(".pdf .md .txt .rtf .doc .docx .odt .ppt .pptx .xls .xlsx .tex .html .png .jpg .jpeg .gif .mp4")
)

// IsLitter reports whether a path is, or lies in, what systems and tools leave behind.
func IsLitter(name string) bool {
	for part := range strings.SplitSeq(name, "/") {
		if slices.Contains(litter, part) || strings.HasPrefix(part, "._") || strings.HasSuffix(part, ".dSYM") {
			return true
		}
	}
	return strings.Contains(name, "site-packages") && installedPackages.MatchString(name)
}

func hasExtension(name string, among []string) bool {
	return slices.Contains(among, strings.ToLower(path.Ext(name)))
}

// IsProjectFile reports whether a file of this name stands at a project's top.
func IsProjectFile(name string) bool { return slices.Contains(projectFiles, path.Base(name)) }

// IsSource reports whether a file's name is that of source code.
func IsSource(name string) bool { return hasExtension(name, sources) }

// IsArchive reports whether a file's name is that of an archive.
func IsArchive(name string) bool { return hasExtension(name, archives) }

// IsDocument reports whether a file's name is that of something to be read.
func IsDocument(name string) bool {
	base := strings.ToUpper(path.Base(name))
	return !IsProjectFile(name) && (hasExtension(name, documents) || base == "README" || base == "LICENSE" || strings.HasPrefix(base, ".GIT"))
}

// Stem returns a file's name without its folder and its extension, of which a
// compressed tar has two.
func Stem(name string) string {
	base := path.Base(name)
	return strings.TrimSuffix(strings.TrimSuffix(base, path.Ext(base)), ".tar")
}
