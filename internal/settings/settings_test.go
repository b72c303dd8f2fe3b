package settings

import (
	"testing"
	"time"
)

type sample struct {
	Effort
	Strict  bool   `envconfig:"AGON_STRICT"`
	Port    Port   `envconfig:"AGON_PORT" default:"1357"`
	Name    string `envconfig:"AGON_NAME" default:"none"`
	Threads Count  `envconfig:"AGON_OTHER" default:"3"` // hides the field of Effort
	Path    string
}

func TestLoad(t *testing.T) {
	for name, value := range map[string]string{
		"AGON_THINK_TIME": "2s", "AGON_THREADS": "2", "AGON_STRICT": "1", "AGON_PORT": "", "AGON_NAME": "a b",
	} {
		t.Setenv(name, value)
	}
	want := sample{Effort: Effort{ThinkTime: Duration(2 * time.Second), Threads: 2}, Threads: 3, Strict: true, Port: 1357, Name: "a b"}
	if got, err := Load[sample](); got != want || err != nil {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestBadValueNamesItsVariable(t *testing.T) {
	t.Setenv("AGON_STRICT", "yes")
	const want = `AGON_STRICT="yes": not a valid bool: invalid syntax`
	if _, err := Load[sample](); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
