package web

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html/template"
	"path/filepath"
	"slices"
	"strings"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/league/catalog"
	"agon/league/internal/canvas"
	"agon/league/internal/grade"
	"agon/league/internal/team"
)

// A feedback page takes replays until it has this many, or this much of them.
const (
	feedbackReplays = 50
	feedbackBytes   = 8 << 20
)

// A feedbackPage needs no other file, and names no team but its own.
type feedbackPage struct {
	frame
	bundled
	Card      grade.Card
	GameTitle string
	BuildLog  string
	Failures  []grade.Failure
	// OtherFaults counts the faults that Failures leaves out.
	OtherFaults int
	Replays     []lossReplay
	// Losses counts them all, and Shown those that have a replay.
	Losses, Shown int
}

// A lossReplay is a lost game, or one part of a long one.
type lossReplay struct {
	Round    int // from 1
	Opponent string
	Side     string // what the game calls the team's seat
	Game     gameView
	Reel     canvas.Reel
}

// bundled is the style and the script of a page that stands alone.
type bundled struct {
	Style  template.CSS
	Script template.JS
	Policy string
}

func bundle() bundled {
	join := func(names ...string) string {
		var all strings.Builder
		for _, name := range names {
			data, _ := files.ReadFile("assets/" + name) // it is embedded
			all.Write(data)
		}
		return all.String()
	}
	style, script := join("site.css", "boards.css", "feedback.css"), join("replay.js", "feedback.js")
	source := func(code string) string {
		sum := sha256.Sum256([]byte(code))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return bundled{template.CSS(style), template.JS(script),
		fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; img-src data:; base-uri 'none'", source(script), source(style))}
}

// Feedback writes a page for each card into dir, named after its team. It
// replaces earlier pages, but no other file.
func Feedback(ctx context.Context, m grade.Marking, cards []grade.Card, dir string) error {
	game, err := catalog.For(m.Tournament.Game, m.Tournament.Rules.Settings)
	if err != nil {
		return err
	}
	r, assets := &report{ctx: ctx, dir: dir}, bundle()
	var inTheWay []string
	for _, card := range cards {
		name := feedbackFile(card.Team)
		if path := filepath.Join(dir, name); isStrangers(path) {
			inTheWay = append(inTheWay, path)
			continue
		}
		p := &feedbackPage{frame: frame{Template: "feedback", Title: card.Team}, bundled: assets, Card: card, GameTitle: game.Title}
		if err := p.fill(ctx, m, game); err != nil {
			return fmt.Errorf("the feedback for %s: %w", card.Team, err)
		}
		if err := r.page(name, p); err != nil {
			return err
		}
	}
	if inTheWay != nil {
		return hint.With(fmt.Errorf("%s is not from agon grade, and was left as it was", text.Abridge(inTheWay)), "name a folder of the feedback's own")
	}
	return nil
}

func feedbackFile(team string) string {
	const longest = 240 // leaves room for the extensions in a file's name
	if len(team) > longest {
		team = slug(team)
	}
	return team + ".html"
}

func (p *feedbackPage) fill(ctx context.Context, m grade.Marking, game catalog.Game) error {
	log, err := team.Log(p.Card.Path)
	if p.BuildLog = log; err != nil {
		p.BuildLog = "The log cannot be read: " + err.Error()
	}
	setbacks, err := m.Setbacks(p.Card)
	if err != nil {
		return err
	}
	if p.Failures, p.OtherFaults, err = m.Failures(setbacks); err != nil {
		return err
	}
	p.Losses = len(setbacks)
	var seen [][]byte
	room := feedbackBytes
	for _, setback := range setbacks {
		if p.Shown == feedbackReplays || room <= 0 {
			break
		}
		whole, err := m.DB.Game(m.Tournament.ID, setback.Number)
		if err != nil {
			return err
		}
		record := whole.Result.Record
		key := fmt.Append(nil, setback.Seat, string(record))
		if len(record) == 0 || slices.ContainsFunc(seen, func(other []byte) bool { return bytes.Equal(other, key) }) {
			continue
		}
		seen = append(seen, key)
		whole.Bots[setback.Seat] = p.Card.Team
		view := viewGame(whole, false)
		view.Seats[setback.Seat].Fault = setback.Fault()
		before := len(p.Replays)
		// A game that cannot be drawn is counted among those that are not shown.
		canvas.Draw(ctx, game.Replay, game.Draw(), record, whole.Bots, 1, func(reel canvas.Reel) bool {
			side := fmt.Sprint("seat ", setback.Seat)
			if setback.Seat < len(reel.Seats) {
				side = text.Line(reel.Seats[setback.Seat])
			}
			p.Replays = append(p.Replays, lossReplay{setback.Round + 1, setback.Opponent, side, view, reel})
			room -= reelSize(reel)
			return room > 0
		})
		if len(p.Replays) > before {
			p.Shown++
		}
	}
	return ctx.Err()
}

// reelSize estimates the bytes that a reel adds to a page.
func reelSize(reel canvas.Reel) int {
	size := len(reel.Ground)
	for _, piece := range slices.Concat(reel.Pieces, reel.Marks) {
		size += len(piece.Markup)
	}
	for _, frame := range reel.Frames {
		size += len(frame.Note)
		for _, markup := range frame.Changes {
			size += len(markup)
		}
	}
	return size
}
