package web

import (
	"context"
	"errors"
	"fmt"

	"agon/league/catalog"
	"agon/league/internal/canvas"
	"agon/league/store"
)

type replayPage struct {
	pageBase
	Game    gameView
	Reel    canvas.Reel
	Problem string // why there is no board
}

// replay returns the page of one part of a game.
func (s pageBase) replay(ctx context.Context, number, part int) (found page, err error) {
	err = s.replays(ctx, number, part, func(p *replayPage) bool {
		found = p
		return false
	})
	if err == nil && found == nil {
		err = notFound("page")
	}
	return found, err
}

// replays calls visit with a game's pages from the given part on, until that
// returns false. A game that cannot be drawn has one page, which says why.
func (s pageBase) replays(ctx context.Context, number, part int, visit func(*replayPage) bool) error {
	game, err := s.T.game(number)
	if err != nil {
		return err
	}
	p := &replayPage{pageBase: s, Game: viewGame(game, s.Staff), Problem: "This game never began, because a player did not join."}
	p.Template, p.Title, p.Refresh = "replay", fmt.Sprintf("Game %d · %s", number, s.Title), 0
	rules, err := s.T.definition()
	if err == nil && len(game.Result.Record) > 0 {
		err = canvas.Draw(ctx, rules.Replay, rules.Draw(), game.Result.Record, game.Bots, part, func(reel canvas.Reel) bool {
			return visit(&replayPage{pageBase: p.pageBase, Game: p.Game, Reel: reel})
		})
		if err == nil || ctx.Err() != nil {
			return err
		}
	}
	if err != nil {
		p.Problem = "This game cannot be shown: " + err.Error()
	}
	if part == 1 {
		visit(p)
	}
	return nil
}

func (t *tournament) definition() (catalog.Game, error) {
	stored, err := t.db.Find(t.Name)
	if err != nil {
		return catalog.Game{}, err
	}
	return catalog.For(stored.Game, stored.Rules.Settings)
}

func (t *tournament) game(number int) (store.Game, error) {
	game, err := t.db.Game(t.id, number)
	if errors.Is(err, store.ErrNotFound) {
		err = notFound("game")
	}
	return game, err
}
