package setup

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"agon/internal/settings"
)

// Launch holds the templates from which a bot's command line and its
// configuration file are made.
type Launch struct {
	Args       string `json:"args"`                  // separated by spaces
	ConfigName string `json:"config-name,omitempty"` // "" for no file
	Config     string `json:"config,omitempty"`
}

// A Seating fills in a Launch's placeholders.
type Seating struct {
	Host        string
	Port        settings.Port
	Seat, Seats int
	Name        string
	ID          string // of the game; "" for the usual one
}

const usualID = "agongame001"

// Fill returns a bot's arguments, and the contents of its configuration file.
// No shell is involved, and a name never becomes more than one argument.
func (l Launch) Fill(s Seating) (args []string, config string) {
	replacer := strings.NewReplacer(
		"{host}", s.Host, "{port}", s.Port.String(), "{id}", cmp.Or(s.ID, usualID), "{name}", wireName(s.Name),
		"{seat}", strconv.Itoa(s.Seat), "{player}", strconv.Itoa(s.Seat+1), "{seats}", strconv.Itoa(s.Seats))
	return strings.Fields(replacer.Replace(l.Args)), replacer.Replace(l.Config)
}

// wireName reduces a bot's name to what every course's protocol can carry.
func wireName(name string) string {
	const maxLength = 20
	name = strings.Map(func(r rune) rune {
		if r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return -1
	}, name)
	return cmp.Or(name[:min(len(name), maxLength)], "bot")
}
