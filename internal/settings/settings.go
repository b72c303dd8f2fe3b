// Package settings reads AGON_* environment variables into structs.
//
// A field names its variable in full and describes it for --help:
//
//	MoveTime settings.Duration `envconfig:"AGON_MOVE_TIME" default:"30s" desc:"time allowed for a move"`
//
// Its type is a string, a bool, or has a method Set. Embedded structs are read too.
// The libraries for this job link regexp and text/template, which slow the start of every bot.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"strings"

	"agon/internal/text"
)

// Load returns an S filled from the environment. An empty variable counts as
// unset, and a bad value is an error that names its variable.
func Load[S any]() (S, error) {
	var s S
	for _, field := range variablesOf[S]() {
		name := field.Tag.Get("envconfig")
		given, set := os.LookupEnv(name)
		if set && given == "" {
			os.Unsetenv(name) // for our children too
		}
		if value := cmp.Or(given, field.Tag.Get("default")); value != "" {
			if err := assign(reflect.ValueOf(&s).Elem().FieldByIndex(field.Index), value); err != nil {
				if number, ok := errors.AsType[*strconv.NumError](err); ok {
					err = fmt.Errorf("not a valid %v: %w", field.Type, number.Err)
				}
				return s, fmt.Errorf("%s=%s: %w", name, text.Excerpt(value), err)
			}
		}
	}
	return s, nil
}

func assign(field reflect.Value, value string) (err error) {
	switch target := field.Addr().Interface().(type) {
	case interface{ Set(string) error }:
		err = target.Set(value)
	case *bool:
		*target, err = strconv.ParseBool(value)
	default:
		field.SetString(value)
	}
	return err
}

// variablesOf returns the fields of an S that name a variable.
func variablesOf[S any]() (fields []reflect.StructField) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[S]()) {
		if field.Tag.Get("envconfig") != "" {
			fields = append(fields, field)
		}
	}
	return fields
}

// A Variable is one environment variable, as --help lists it.
type Variable struct {
	Name, Default, About string
}

// Describe lists the variables that Load reads into an S.
func Describe[S any]() []Variable {
	var variables []Variable
	for _, field := range variablesOf[S]() {
		variables = append(variables, Variable{field.Tag.Get("envconfig"), field.Tag.Get("default"), field.Tag.Get("desc")})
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
