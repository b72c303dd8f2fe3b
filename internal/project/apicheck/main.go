// Apicheck fails if the module no longer has a name that it has released, or
// has changed its type. Its argument is a file written by apidiff -m -w.
//
// It runs apidiff as a library, because the command takes a type that has moved
// and left an alias behind for a break, and then does not compare its members.
package main

import (
	"archive/zip"
	"fmt"
	"go/token"
	"go/types"
	"log"
	"os"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const module = "agon"

func main() {
	log.SetFlags(0)
	log.SetPrefix("apicheck: ")
	if len(os.Args) != 2 {
		log.Fatal("usage: apicheck RELEASED.zip")
	}
	released, err := readReleased(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, module+"/...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		log.Fatal("cannot load the module: ", err)
	}
	var current []*types.Package
	for _, p := range loaded {
		current = append(current, p.Types)
	}
	if found := breaks(released, current); len(found) > 0 {
		log.Fatalf("released names must keep working:\n%s", strings.Join(found, "\n"))
	}
}

// readReleased returns the packages in the file that other modules can import.
func readReleased(path string) (public []*types.Package, _ error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer archive.Close()
	for _, entry := range archive.File {
		name, isPackage := strings.CutSuffix(entry.Name, ".x")
		if !isPackage || slices.Contains(strings.Split(name, "/"), "internal") {
			continue
		}
		data, err := entry.Open()
		if err != nil {
			return nil, err
		}
		p, err := gcexportdata.Read(data, token.NewFileSet(), map[string]*types.Package{}, name)
		if data.Close(); err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Name, err)
		}
		public = append(public, p)
	}
	return public, nil
}

// breaks lists the incompatible changes.
func breaks(released, current []*types.Package) (found []string) {
	for _, old := range released {
		if i := slices.IndexFunc(current, func(p *types.Package) bool { return p.Path() == old.Path() }); i >= 0 {
			moveBack(old, current[i])
		}
	}
	report := apidiff.ModuleChanges(&apidiff.Module{Path: module, Packages: released}, &apidiff.Module{Path: module, Packages: current})
	for _, change := range report.Changes {
		if !change.Compatible {
			found = append(found, change.Message)
		}
	}
	slices.Sort(found)
	return found
}

// moveBack gives each type that has become an alias its released name and package again.
func moveBack(old, current *types.Package) {
	for _, name := range old.Scope().Names() {
		was, _ := old.Scope().Lookup(name).(*types.TypeName)
		now, _ := current.Scope().Lookup(name).(*types.TypeName)
		if was == nil || now == nil || was.IsAlias() || !now.IsAlias() {
			continue
		}
		if target, ok := types.Unalias(now.Type()).(*types.Named); ok {
			*target.Obj() = *types.NewTypeName(now.Pos(), current, name, target)
		}
	}
}
