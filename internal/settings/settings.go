// Package settings reads AGON_* environment variables into structs.
//
// A field names its variable in full and describes it for --help:
//
//	MoveTime settings.Duration `envconfig:"AGON_MOVE_TIME" default:"30s" desc:"time allowed for a move"`
//
// Embedded structs are read too. Tag any other exported field `ignored:"true"`.
package settings

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"strings"

	"github.com/kelseyhightower/envconfig"

	"agon/internal/text"
)

// Load returns an S filled from the environment. An empty variable counts as
// unset, and a bad value is an error that names its variable.
func Load[S any]() (S, error) {
	for _, v := range Describe[S]() {
		if value, set := os.LookupEnv(v.Name); set && value == "" {
			os.Unsetenv(v.Name)
		}
	}
	var s S
	err := envconfig.Process("", &s)
	if bad, ok := errors.AsType[*envconfig.ParseError](err); ok {
		cause := bad.Err
		if number, ok := errors.AsType[*strconv.NumError](cause); ok {
			cause = fmt.Errorf("not a valid %s: %w", bad.TypeName, number.Err)
		}
		err = fmt.Errorf("%s=%s: %w", bad.KeyName, text.Excerpt(bad.Value), cause)
	}
	return s, err
}

// A Variable is one environment variable, as --help lists it.
type Variable struct {
	Name, Default, About string
}

// Describe lists the variables that Load reads into an S.
func Describe[S any]() []Variable {
	var variables []Variable
	for _, field := range reflect.VisibleFields(reflect.TypeFor[S]()) {
		if name := field.Tag.Get("envconfig"); name != "" {
			variables = append(variables, Variable{name, field.Tag.Get("default"), field.Tag.Get("desc")})
		}
	}
	return variables
}

// Help formats variables as a section of --help.
func Help(variables []Variable) string {
	if len(variables) == 0 {
		return ""
	}
	var b strings.Builder
	b.WriteString("\nEnvironment:\n")
	for _, v := range variables {
		fmt.Fprintf(&b, "  %s\n    \t%s", v.Name, v.About)
		if v.Default != "" {
			fmt.Fprintf(&b, " (default %s)", v.Default)
		}
		b.WriteByte('\n')
	}
	return b.String()
}
