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
	for _, field := range variablesOf(reflect.TypeFor[S]()) {
		name, set := field.Tag.Get("envconfig"), setterOf(reflect.ValueOf(&s).Elem().FieldByIndex(field.Index))
		given, found := os.LookupEnv(name)
		if found && given == "" {
			os.Unsetenv(name) // for our children too
		}
		if value := cmp.Or(given, field.Tag.Get("default")); value != "" {
			if err := set(value); err != nil {
				if number, ok := errors.AsType[*strconv.NumError](err); ok {
					err = fmt.Errorf("not a valid %v: %w", field.Type, number.Err)
				}
				return s, fmt.Errorf("%s=%s: %w", name, text.Excerpt(value), err)
			}
		}
	}
	return s, nil
}

// setterOf returns the function that gives a field its value. It panics for a
// type that no variable may have.
func setterOf(field reflect.Value) func(string) error {
	switch target := field.Addr().Interface().(type) {
	case interface{ Set(string) error }:
		return target.Set
	case *bool:
		return func(value string) (err error) { *target, err = strconv.ParseBool(value); return err }
	case *string:
		return func(value string) error { *target = value; return nil }
	}
	panic("settings: a variable cannot be of type " + field.Type().String())
}

// variablesOf returns the fields of a struct that name a variable, each with its
// whole index. Unlike reflect.VisibleFields, it keeps those that share a name.
func variablesOf(t reflect.Type) (fields []reflect.StructField) {
	for i := range t.NumField() {
		if field := t.Field(i); field.Tag.Get("envconfig") != "" {
			fields = append(fields, field)
		} else if field.Anonymous && field.Type.Kind() == reflect.Struct {
			for _, inner := range variablesOf(field.Type) {
				inner.Index = append([]int{i}, inner.Index...)
				fields = append(fields, inner)
			}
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
	for _, field := range variablesOf(reflect.TypeFor[S]()) {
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
