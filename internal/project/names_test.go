package project_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"agon/league/catalog"
)

// practiceFiles make up the practice servers and their pages.
var practiceFiles = []string{
	"league/practice", "league/command/serve.go",
	"league/web/site.go", "league/web/play.go", "league/web/state.go", "league/web/metrics.go", "league/web/assets/play.js",
	"league/web/templates/home.html", "league/web/templates/new.html", "league/web/templates/game.html",
}

// mayName reports whether a file may name a game.
func mayName(file string, game catalog.Name) bool {
	folders := []string{
		"league/catalog/games.go", // the list
		"league/store/schema.go",  // migrations describe past releases, and never change
	}
	for _, parent := range []string{"game", "hub", "connector", "thinker", "league/internal/games"} {
		folders = append(folders, path.Join(parent, string(game)))
	}
	if game == catalog.Reversi || game == catalog.Dice {
		folders = append(folders, practiceFiles...)
	}
	if game == catalog.Reversi || game == catalog.Hex {
		folders = append(folders, "thinker/gtp") // the thinker for outside engines of these two
	}
	if game == catalog.Hex {
		folders = append(folders, "league/hextournament") // that course's own command
	}
	return slices.ContainsFunc(folders, func(folder string) bool { return within(file, folder) })
}

// Outside its own folders, a game is named in one list and in its practice
// server. So adding a game touches nothing else, and nothing can be forgotten.
func TestAGameIsNamedInOneList(t *testing.T) {
	project := os.DirFS("../..")
	for _, top := range []string{"connector", "game", "hub", "internal", "ipc", "league", "thinker", "cmd/agon"} {
		err := fs.WalkDir(project, top, func(file string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.Contains(file, "/testdata/") || strings.HasSuffix(file, "_test.go") {
				return err
			}
			words, err := wordsOf(project, file)
			for _, game := range catalog.Games {
				if !mayName(file, game.Name) && slices.Contains(words, string(game.Name)) {
					t.Errorf("%s names %s: put what it needs in the game's definition", file, game.Name)
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

var word = regexp.MustCompile(`CSRobots|[A-Z]?[a-z]+`)

// wordsOf returns the words of a file's code in lower case.
func wordsOf(project fs.FS, file string) ([]string, error) {
	if !slices.Contains([]string{".go", ".html", ".css", ".js"}, path.Ext(file)) {
		return nil, nil
	}
	source, err := fs.ReadFile(project, file)
	code := string(source)
	if err == nil && path.Ext(file) == ".go" {
		code, err = goCode(file, source)
	}
	return strings.Fields(strings.ToLower(strings.Join(word.FindAllString(code, -1), " "))), err
}

// hexadecimal matches the uses of "hex" that are not the game.
var hexadecimal = regexp.MustCompile(`encoding/hex|rand -hex|hexOf`)

// goCode returns a file's names and strings. It leaves out the comments, the
// examples in commands' help, and the qualifiers of imported names, whose
// import paths stand for them.
func goCode(file string, source []byte) (string, error) {
	parsed, err := parser.ParseFile(token.NewFileSet(), file, source, parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	var code []string
	ast.Inspect(parsed, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.KeyValueExpr:
			key, named := node.Key.(*ast.Ident)
			return !named || key.Name != "Example"
		case *ast.SelectorExpr:
			if _, qualified := node.X.(*ast.Ident); qualified {
				code = append(code, node.Sel.Name)
				return false
			}
		case *ast.Ident:
			code = append(code, node.Name)
		case *ast.BasicLit:
			code = append(code, node.Value)
		}
		return true
	})
	return hexadecimal.ReplaceAllString(strings.Join(code, " "), ""), nil
}
