package dice

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	// DefaultPort is the TCP port on which bots expect the server.
	DefaultPort = 9001
	// MaxLine is the protocol's limit on a message's length. Messages that this
	// package formats keep to it even when their newline is counted.
	MaxLine = 100
	// MaxName is the length of the longest name that fits into a THRW message.
	MaxName = MaxLine - len("THRW 0 1 2 \n")
)

// ErrUnknown means that a line does not begin with a verb that its sender may use.
var ErrUnknown = errors.New("unknown message")

// Verb is the first word of a message.
type Verb string

// The verbs that a server sends. Bye is sent by both sides.
const (
	Helo Verb = "HELO"
	Turn Verb = "TURN"
	Thrw Verb = "THRW"
	Win  Verb = "WIN"
	Def  Verb = "DEF"
	Err  Verb = "ERR"
	Bye  Verb = "BYE"
)

// The verbs that only a client sends.
const (
	Auth Verb = "AUTH"
	Roll Verb = "ROLL"
	Save Verb = "SAVE"
)

// Name is a bot's name: 1 to MaxName English letters and digits.
type Name string

// ParseName checks that text may be a bot's name.
func ParseName(text string) (Name, error) {
	if text == "" {
		return "", errors.New("the name is empty")
	}
	for _, r := range text {
		if !('a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9') {
			return "", fmt.Errorf("a name holds only English letters and digits, not %+q", r)
		}
	}
	if len(text) > MaxName {
		return "", fmt.Errorf("a name has at most %d characters, not %d", MaxName, len(text))
	}
	return Name(text), nil
}

// ID is how messages name a player, from the receiver's point of view.
type ID int

// Self is the receiver's own ID. Its opponents are 0 and 1.
const Self ID = 2

// ID returns what s calls other: 0 if it plays after s, and 1 if before.
func (s Seat) ID(other Seat) ID { return ID((other - s + Players - 1) % Players) }

// Scores is every player's points, indexed by ID.
type Scores [Players]int

// Scores returns the points that the player in seat must report in its BYE.
func (p Position) Scores(seat Seat) Scores {
	var scores Scores
	for other := range Seat(Players) {
		scores[seat.ID(other)] = p.Points(other)
	}
	return scores
}

// ServerMessage is a line from the server. Only the verb's own fields are set.
type ServerMessage struct {
	Verb    Verb
	Text    string // HELO, TURN, WIN, DEF, ERR: free text. THRW: the thrower's name
	Points  int    // TURN: the receiver's points, unsaved ones included
	Thrower ID     // THRW
	Throw   Throw  // THRW
}

// String returns the line without its newline. Text is cut to fit, and whatever
// in it is not printable ASCII becomes a question mark.
func (m ServerMessage) String() string {
	line := string(m.Verb)
	switch m.Verb {
	case Turn:
		line = fmt.Sprintf("%s %d", m.Verb, m.Points)
	case Thrw:
		line = fmt.Sprintf("%s %d %d %d", m.Verb, m.Thrower, m.Throw[0], m.Throw[1])
	}
	if m.Text != "" {
		line += " " + strings.Map(printable, m.Text)
	}
	return line[:min(len(line), MaxLine-len("\n"))]
}

func printable(r rune) rune {
	if r < ' ' || r > '~' {
		return '?'
	}
	return r
}

// ParseServerMessage reads a line that came without its newline.
func ParseServerMessage(line string) (ServerMessage, error) {
	verb, rest := cutWord(line)
	m := ServerMessage{Verb: Verb(verb)}
	switch m.Verb {
	case Helo, Win, Def, Err, Bye:
		m.Text = rest
	case Turn:
		numbers, text, ok := cutNumbers(rest, 1)
		if !ok {
			return ServerMessage{}, errors.New("TURN needs a number of points")
		}
		m.Points, m.Text = numbers[0], text
	case Thrw:
		numbers, name, ok := cutNumbers(rest, 3)
		if !ok || numbers[0] >= Players || min(numbers[1], numbers[2]) < 1 || max(numbers[1], numbers[2]) > Faces {
			return ServerMessage{}, errors.New("THRW needs an ID from 0 to 2 and two dice from 1 to 6")
		}
		m.Thrower, m.Throw, m.Text = ID(numbers[0]), Throw{uint8(numbers[1]), uint8(numbers[2])}, name
	default:
		return ServerMessage{}, ErrUnknown
	}
	return m, nil
}

// ClientMessage is a line from a bot. Only the verb's own fields are set.
type ClientMessage struct {
	Verb   Verb
	Name   Name   // AUTH
	Scores Scores // BYE
}

// String returns the line without its newline.
func (m ClientMessage) String() string {
	switch m.Verb {
	case Auth:
		return fmt.Sprintf("%s %s", m.Verb, m.Name)
	case Bye:
		return fmt.Sprintf("%s %d %d %d", m.Verb, m.Scores[Self], m.Scores[0], m.Scores[1])
	}
	return string(m.Verb)
}

// ParseClientMessage reads a line that came without its newline.
func ParseClientMessage(line string) (ClientMessage, error) {
	verb, rest := cutWord(line)
	m := ClientMessage{Verb: Verb(verb)}
	switch m.Verb {
	case Auth:
		name, err := ParseName(rest)
		if err != nil {
			return ClientMessage{}, err
		}
		m.Name = name
	case Roll, Save:
		if rest != "" {
			return ClientMessage{}, fmt.Errorf("nothing may follow %s", m.Verb)
		}
	case Bye:
		numbers, extra, ok := cutNumbers(rest, Players)
		if !ok || extra != "" {
			return ClientMessage{}, errors.New("BYE needs three scores")
		}
		m.Scores = Scores{Self: numbers[0], 0: numbers[1], 1: numbers[2]}
	default:
		return ClientMessage{}, ErrUnknown
	}
	return m, nil
}

// cutWord splits off the first word. As with strtok, a run of spaces is one
// separator. The carriage return that telnet adds is dropped.
func cutWord(text string) (word, rest string) {
	word, rest, _ = strings.Cut(strings.Trim(text, " \r"), " ")
	return word, strings.TrimLeft(rest, " ")
}

// cutNumbers splits off count unsigned decimal numbers.
func cutNumbers(text string, count int) (numbers []int, rest string, ok bool) {
	numbers, rest = make([]int, count), text
	for i := range numbers {
		var word string
		word, rest = cutWord(rest)
		number, err := strconv.ParseUint(word, 10, 16)
		if err != nil {
			return nil, "", false
		}
		numbers[i] = int(number)
	}
	return numbers, rest, true
}
