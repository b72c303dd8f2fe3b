package reversi

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Functions named after a line build it, without the newline. Each has a Parse
// function for the other end of the connection, whose error shows the line and
// the form that was expected.

// Limits of the protocol, in bytes.
const (
	MaxLine = 1024 // a line in either direction
	MaxID   = 64   // a game's ID
	MaxName = 100  // the name of a game or a player
)

// Kind is the game kind that a Reversi server announces.
const Kind = "Reversi"

// The prologue's lines that never vary.
const (
	LineVersionAccepted = "+ Client version accepted - please send Game-ID to join"
	LineTotal           = "+ TOTAL 2"
	LineEndPlayers      = "+ ENDPLAYERS"
)

// Protocol is a major version of the protocol.
type Protocol int

// The known versions. Version 2 lets Black move first and changes the end of
// the game; version 3 adds a line of free text after the greeting.
const (
	Protocol1 Protocol = 1 + iota
	Protocol2
	Protocol3
)

// First returns the side that makes the first move.
func (p Protocol) First() Color {
	if p == Protocol1 {
		return White
	}
	return Black
}

// ServerVersion returns the version that a server of this protocol announces.
func (p Protocol) ServerVersion() string {
	if p == Protocol2 {
		return "2.3"
	}
	return fmt.Sprintf("%d.0", p)
}

// IDLength returns the length of the game IDs that the protocol's clients insist on.
func (p Protocol) IDLength() int {
	if p >= Protocol2 {
		return 13
	}
	return 11
}

// GameID names a game on a server.
type GameID string

// Check returns an error unless the ID is 1 to MaxID printable ASCII
// characters without a space.
func (id GameID) Check() error {
	if id == "" || len(id) > MaxID || strings.ContainsFunc(string(id), func(r rune) bool { return r <= ' ' || r > '~' }) {
		return fmt.Errorf("the game ID %.70q must be 1 to %d printable ASCII characters without a space", id, MaxID)
	}
	return nil
}

// CheckName returns an error unless name can stand in a line as the name of a
// game or a player.
func CheckName(name string) error {
	unprintable := func(r rune) bool { return !unicode.IsPrint(r) }
	if strings.TrimSpace(name) == "" || len(name) > MaxName || !utf8.ValidString(name) || strings.ContainsFunc(name, unprintable) {
		return fmt.Errorf("the name %.40q must be 1 to %d bytes of printable text", name, MaxName)
	}
	return nil
}

// Unexpected returns the error for a line that does not have the wanted form.
func Unexpected(line, want string) error {
	return fmt.Errorf("expected %q, but got %+.80q", want, line)
}

// form is a line with variable parts.
type form struct {
	shape   string // as an error shows it
	pattern *regexp.Regexp
}

func newForm(shape, pattern string) form {
	return form{shape, regexp.MustCompile("^" + pattern + "$")}
}

// match returns the line's variable parts.
func (f form) match(line string) ([]string, error) {
	parts := f.pattern.FindStringSubmatch(line)
	if parts == nil {
		return make([]string, f.pattern.NumSubexp()), Unexpected(line, f.shape)
	}
	return parts[1:], nil
}

// number converts digits that a form has matched. No digits give 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

var (
	greetingForm = newForm("+ MNM Gameserver v<major>.<minor> accepting connections", `\+ MNM Gameserver v(\d{1,9})(?:\.\d+)* accepting connections`)
	versionForm  = newForm("VERSION <major>.<minor>", `VERSION (\d{1,9})\.\d+`)
	idForm       = newForm("ID <game ID>", `ID (.+)`)
	playingForm  = newForm("+ PLAYING <game kind>", `\+ PLAYING (.+)`)
	textForm     = newForm("+ <text>", `\+ ?(.*)`)
	playerForm   = newForm("PLAYER [<player number>]", `PLAYER(?: (\d{1,9})?)?`)
	youForm      = newForm("+ YOU <0 or 1> <name>", `\+ YOU ([01])(?: (.*))?`)
	rivalForm    = newForm("+ <0 or 1> <name> <0 or 1>", `\+ ([01])(?: (.*))? ([01])`)
)

// GreetingLine is the server's first line.
func GreetingLine(p Protocol) string {
	return "+ MNM Gameserver v" + p.ServerVersion() + " accepting connections"
}

// ParseGreeting returns the server's major version, which may be an unknown one.
func ParseGreeting(line string) (Protocol, error) {
	parts, err := greetingForm.match(line)
	return Protocol(number(parts[0])), err
}

// VersionLine is the client's answer to the greeting.
func VersionLine(p Protocol) string { return fmt.Sprintf("VERSION %d.0", p) }

// ParseVersion returns the client's major version, which may be an unknown one.
func ParseVersion(line string) (Protocol, error) {
	parts, err := versionForm.match(line)
	return Protocol(number(parts[0])), err
}

// IDLine asks to join a game.
func IDLine(id GameID) string { return "ID " + string(id) }

// ParseID returns the game that a client asks for.
func ParseID(line string) (GameID, error) {
	parts, err := idForm.match(line)
	return GameID(parts[0]), err
}

// PlayingLine announces the game kind.
func PlayingLine(kind string) string { return "+ PLAYING " + kind }

// ParsePlaying returns the game kind.
func ParsePlaying(line string) (string, error) {
	parts, err := playingForm.match(line)
	return parts[0], err
}

// TextLine carries free text, such as the game's name.
func TextLine(text string) string { return "+ " + text }

// ParseText returns a positive line's free text.
func ParseText(line string) (string, error) {
	parts, err := textForm.match(line)
	return parts[0], err
}

// Wish is the seat that a client asks for. The zero value asks for any.
type Wish struct {
	Chosen bool
	Number int // the player number, if Chosen; a client can send one that no seat has
}

// Allows reports whether c's seat satisfies the wish.
func (w Wish) Allows(c Color) bool { return !w.Chosen || w.Number == int(c) }

// PlayerLine asks for a seat.
func PlayerLine(wish Wish) string {
	if !wish.Chosen {
		return "PLAYER"
	}
	return fmt.Sprintf("PLAYER %d", wish.Number)
}

// ParsePlayer returns the seat that a client asks for.
func ParsePlayer(line string) (Wish, error) {
	parts, err := playerForm.match(line)
	return Wish{Chosen: parts[0] != "", Number: number(parts[0])}, err
}

// Player is a seat as the prologue describes it.
type Player struct {
	Color Color
	Name  string
	Ready bool // somebody sits there
}

// PlayerName returns the name of a player who gave none. It has no digit, which
// some clients would take for the ready flag.
func (c Color) PlayerName() string { return c.String() + " Player" }

// YouLine tells a client its seat.
func YouLine(p Player) string { return fmt.Sprintf("+ YOU %d %s", p.Color, p.Name) }

// ParseYou returns the client's own seat.
func ParseYou(line string) (Player, error) {
	parts, err := youForm.match(line)
	return Player{Color: Color(number(parts[0])), Name: parts[1], Ready: true}, err
}

// RivalLine describes the other seat.
func RivalLine(p Player) string {
	ready := 0
	if p.Ready {
		ready = 1
	}
	return fmt.Sprintf("+ %d %s %d", p.Color, p.Name, ready)
}

// ParseRival returns the other seat. Its name may hold spaces and digits.
func ParseRival(line string) (Player, error) {
	parts, err := rivalForm.match(line)
	return Player{Color: Color(number(parts[0])), Name: parts[1], Ready: parts[2] == "1"}, err
}
