package reversi

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/internal/textfile"
)

// Where a client looks for its configuration and its server unless told otherwise.
const (
	ConfigName                = "client.conf"
	DefaultHost               = "localhost"
	DefaultPort settings.Port = 1357
)

var configFormat = textfile.Format{MaxBytes: 64 << 10, MaxLine: 4096}

// Config is the content of a client.conf. What the file leaves out is zero.
type Config struct {
	Host     string
	Port     settings.Port
	Warnings []string // about lines that have no effect, each with its file and line
}

// configKey is one of a file's settings, whichever of its names is used.
type configKey string

const (
	hostKey configKey = "hostname"
	portKey configKey = "portnumber"
	kindKey configKey = "gamekindname"
)

var configKeys = map[string]configKey{
	"hostname": hostKey, "host": hostKey,
	"portnumber": portKey, "port": portKey, "portnummer": portKey,
	"gamekindname": kindKey, "gamekind": kindKey, "gametype": kindKey, "game": kindKey,
	"spielart": kindKey, "spieltyp": kindKey, "artdesspiels": kindKey,
}

// ParseConfig reads a client.conf, which errors and warnings call name. A game
// kind other than Reversi is an error.
func ParseConfig(name string, r io.Reader) (Config, error) {
	var config Config
	warn := func(line int, warning string) {
		config.Warnings = append(config.Warnings, fmt.Sprintf("%s:%d: %s", name, line, warning))
	}
	setOn := map[configKey]int{}
	err := configFormat.Scan(name, r, func(line textfile.Line) error {
		content := withoutComment(line.Text)
		if content == "" {
			return nil
		}
		label, value, ok := strings.Cut(content, "=")
		if !ok {
			return hint.With(fmt.Errorf("%s has no =", text.Excerpt(content)), "write name = value, as in hostname = localhost")
		}
		key, known := configKeys[strings.Map(keyRune, label)]
		if !known {
			warn(line.Number, "ignoring the unknown name "+text.Excerpt(strings.TrimSpace(label)))
			return nil
		}
		if earlier := setOn[key]; earlier != 0 {
			warn(earlier, fmt.Sprintf("line %d sets %s again, and wins", line.Number, key))
		}
		setOn[key] = line.Number
		return config.set(key, strings.Trim(strings.TrimSpace(value), `"'`))
	})
	return config, err
}

func withoutComment(line string) string {
	line, _, _ = strings.Cut(line, "#")
	line, _, _ = strings.Cut(line, "//")
	return strings.TrimSpace(line)
}

// keyRune folds a name's case and drops its spacing.
func keyRune(r rune) rune {
	if unicode.IsSpace(r) || r == '_' || r == '-' {
		return -1
	}
	return unicode.ToLower(r)
}

func (c *Config) set(key configKey, value string) error {
	switch key {
	case hostKey:
		if value == "" || strings.ContainsFunc(value, unicode.IsSpace) || strings.Count(value, ":") == 1 {
			return hint.With(fmt.Errorf("%s is not a host name", text.Excerpt(value)),
				"give a name or an IP address alone, as in hostname = localhost")
		}
		c.Host = value
	case portKey:
		if c.Port.Set(value) != nil || c.Port == 0 {
			return errors.New(text.Excerpt(value) + " is not a port from 1 to 65535")
		}
	case kindKey:
		return CheckKind(value)
	}
	return nil
}

// CheckKind returns an error unless kind is Reversi, in any case.
func CheckKind(kind string) error {
	if !strings.EqualFold(kind, Kind) {
		return fmt.Errorf("the game kind is %s, but this client plays only %s", text.Excerpt(kind), Kind)
	}
	return nil
}

// ConfigFile returns a client.conf for a server, in the form that the most
// clients understand.
func ConfigFile(host string, port settings.Port) []byte {
	return fmt.Appendf(nil, "%s = %s\n%s = %v\n%s = %s\n", hostKey, host, portKey, port, kindKey, Kind)
}
