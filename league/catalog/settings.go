package catalog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"agon/internal/settings"
	"agon/league/bundle"
)

// Settings are all that shapes a tournament's games. Each game uses some of
// them. They are stored, under the names of their flags.
type Settings struct {
	Clock    settings.Duration `json:"clock"` // for a move; in Hex, for the game
	Deck     bundle.Hash       `json:"deck,omitempty"`
	Tokens   settings.Count    `json:"tokens,omitempty"`
	Points   settings.Count    `json:"points,omitempty"`
	Size     settings.Count    `json:"size,omitempty"`
	Opening  settings.Count    `json:"opening,omitempty"`
	Protocol settings.Count    `json:"protocol,omitempty"`
	Pace     settings.Duration `json:"pace,omitempty"`
	Map      bundle.Hash       `json:"map,omitempty"`
	Items    bundle.Hash       `json:"items,omitempty"`

	// Threads and Memory (in MiB) limit each bot; 0 is the default.
	Threads settings.Count `json:"threads,omitempty"`
	Memory  settings.Count `json:"memory,omitempty"`
	// Disk limits all that a bot writes, in MiB; 0 is the default.
	Disk settings.Count `json:"disk,omitempty"`
	// Cores is how many cores each seat gets to itself; 0 is one.
	Cores settings.Cores `json:"cores,omitempty"`
	// Allow lists more folders that bots may read.
	Allow []string `json:"allow,omitempty"`
	// Env lists NAME=VALUE variables that every bot gets.
	Env []string `json:"env,omitempty"`
	Launch
}

// The limits that hold unless they are set.
const (
	DefaultThreads = 64
	DefaultMemory  = 1024
	DefaultDisk    = 512
)

// Blobs lists the files that the settings refer to.
func (s Settings) Blobs() []bundle.Hash {
	return slices.DeleteFunc([]bundle.Hash{s.Deck, s.Map, s.Items}, func(h bundle.Hash) bool { return h == "" })
}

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
}

// gameID has the length that most Reversi clients insist on.
const gameID = "agongame001"

// Fill returns a bot's arguments, and the contents of its configuration file.
// No shell is involved, and a name never becomes more than one argument.
func (l Launch) Fill(s Seating) (args []string, config string) {
	replacer := strings.NewReplacer(
		"{host}", s.Host, "{port}", s.Port.String(), "{id}", gameID, "{name}", wireName(s.Name),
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
