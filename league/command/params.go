package command

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"agon/league/catalog"
	"agon/league/internal/gamedef"
)

// paramValues holds a game's parameters as they were typed, by name. They are
// parsed once the game is known. It is the value of --set.
type paramValues map[string]string

func (v paramValues) Set(assignment string) error {
	name, value, ok := strings.Cut(assignment, "=")
	if !ok || name == "" {
		return errors.New("not NAME=VALUE")
	}
	v[name] = value
	return nil
}

func (paramValues) String() string { return "" }
func (paramValues) Type() string   { return "NAME=VALUE" }

// A paramFlag is the flag of a built-in game's parameter.
type paramFlag struct {
	param  gamedef.Param
	values paramValues
}

func (f paramFlag) Set(value string) error {
	f.values[f.param.Name] = value
	if f.param.Type == gamedef.FileType {
		return nil
	}
	return f.param.Set(new(catalog.Settings), value, nil) // so that a typing error names its flag
}

func (f paramFlag) String() string { return f.values[f.param.Name] }
func (f paramFlag) Type() string   { return string(f.param.Type) }

// addParamFlags defines --set, and a flag for each parameter of the built-in
// games. Games that use the same name share the flag.
func addParamFlags(flags *pflag.FlagSet) paramValues {
	values := paramValues{}
	flags.Var(values, "set", "change one of the game's own settings")
	for _, game := range catalog.Games {
		for _, param := range game.Params {
			help := fmt.Sprintf("%s: %s", game.Name, param.About)
			if param.Default != "" && param.Default != "0" {
				help += fmt.Sprintf(" (default %s)", param.Default)
			}
			if shared := flags.Lookup(param.Name); shared != nil {
				shared.Usage += "\n" + help
			} else {
				flags.Var(paramFlag{param, values}, param.Name, help)
			}
		}
	}
	return values
}
