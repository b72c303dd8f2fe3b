package web

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"agon/hub"
	"agon/internal/text"
	"agon/league/catalog"
	"agon/league/schedule"
	"agon/league/store"
)

// Pages and the API get the store's contents only through the types in this
// file, which leave out seeds, paths, command lines and variables.

// A summary describes a tournament.
type summary struct {
	id        store.ID
	updates   int             // so that a change of roster is a change of summary
	Name      string          `json:"name"`
	Slug      string          `json:"slug"`
	Game      catalog.Name    `json:"game"`
	GameTitle string          `json:"-"`
	Practice  bool            `json:"practice"`
	Format    schedule.Format `json:"format,omitempty"`
	Rounds    int             `json:"rounds"`
	Planned   int             `json:"planned"`
	Played    int             `json:"played"`
	Clock     string          `json:"clock,omitempty"`
	LastRun   time.Time       `json:"last_run"`
}

func summarise(t store.Tournament) summary {
	s := summary{
		id: t.ID, updates: t.Rules.Updates, Name: t.Name, Slug: slug(t.Name), Game: t.Game, Practice: t.Practice, Format: t.Rules.Format,
		Rounds: t.Rounds, Planned: t.Planned, Played: t.Played, LastRun: t.LastRun.UTC().Truncate(time.Second),
	}
	game, _ := catalog.For(t.Game, t.Rules.Settings)
	s.GameTitle = cmp.Or(game.Title, string(t.Game))
	if !t.Practice {
		s.Clock = t.Rules.Settings.Clock.String()
	}
	return s
}

// Finished reports whether every planned game has been played.
func (s summary) Finished() bool { return !s.Practice && s.Played >= s.Planned }

// A gameView is a finished game.
type gameView struct {
	Number   int        `json:"number"`
	Finished time.Time  `json:"finished"`
	Repeat   bool       `json:"repeat"`
	Seats    []seatView `json:"seats"`
	// Superseded is set if one of its bots has since been replaced or withdrawn.
	Superseded bool `json:"superseded"`
}

type seatView struct {
	Bot        string      `json:"bot"`
	Version    int         `json:"version"`
	Score      int64       `json:"score"`
	Result     hub.Outcome `json:"result"`
	Fault      *hub.Fault  `json:"fault,omitempty"`
	CPUSeconds float64     `json:"cpu_seconds"`
	PeakMiB    int64       `json:"peak_mib"`
	Stderr     string      `json:"stderr,omitempty"` // for staff alone
}

func viewGame(g store.Game, staff bool) gameView {
	view := gameView{Number: g.Number, Finished: g.Finished.UTC(), Repeat: g.Repeat, Superseded: g.Superseded}
	for i, s := range g.Result.Seats {
		seat := seatView{
			Bot: g.Bots[i], Version: g.Versions[i].Number, Score: s.Score, Result: g.Result.Outcome(i), Fault: publicFault(s.Fault),
			CPUSeconds: s.CPU.Round(time.Millisecond).Seconds(), PeakMiB: s.PeakMemory >> 20,
		}
		if staff {
			seat.Fault, seat.Stderr = s.Fault, text.Block(string(s.Log))
		}
		view.Seats = append(view.Seats, seat)
	}
	return view
}

var quoted = regexp.MustCompile(`"(?:[^"\\]|\\.)*"?`)

// publicFault hides the cause of a failed start, which names files, the bot's
// stderr, and any quotation of the bot's output that could be a path or a variable.
func publicFault(fault *hub.Fault) *hub.Fault {
	switch {
	case fault == nil:
		return nil
	case fault.Kind == hub.FaultStart:
		return &hub.Fault{Kind: fault.Kind, Reason: "its program could not be run"}
	}
	return &hub.Fault{Kind: fault.Kind, Reason: quoted.ReplaceAllStringFunc(text.WithoutStderr(fault.Reason), func(quote string) string {
		if strings.ContainsAny(quote, "/=") {
			return `"…"`
		}
		return quote
	})}
}
