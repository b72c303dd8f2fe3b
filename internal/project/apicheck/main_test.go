package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

// importer supplies one package under any path.
type importer struct{ p *types.Package }

func (i importer) Import(string) (*types.Package, error) { return i.p, nil }

func compile(t *testing.T, path, source string, imported *types.Package) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&types.Config{Importer: importer{imported}}).Check(path, files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestMovedTypeIsComparedByItsMembers(t *testing.T) {
	for fields, want := range map[string]string{
		"Name string; Level int": "",
		"Name int":               "Bot.Name: changed from string to int",
		"Title string":           "Bot.Name: removed",
	} {
		old := compile(t, "agon/p", "package p; type Bot struct{ Name string }; func F(Bot) {}", nil)
		inner := compile(t, "agon/internal/q", "package q; type Player struct{"+fields+"}", nil)
		now := compile(t, "agon/p", `package p; import "agon/internal/q"; type Bot = q.Player; func F(Bot) {}`, inner)
		got := strings.Join(breaks([]*types.Package{old}, []*types.Package{inner, now}), "\n")
		if !strings.HasSuffix(got, want) || (got == "") != (want == "") {
			t.Errorf("with %s, the breaks are %q, want %q", fields, got, want)
		}
	}
}
