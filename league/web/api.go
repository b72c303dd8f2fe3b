package web

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"agon/internal/settings"
	"agon/league/standings"
	"agon/league/store"
)

// maxListed is the most games in one answer.
const maxListed = 1000

func (s *server) apiTournaments(w http.ResponseWriter, r *http.Request) error {
	list, err := s.archive.summaries(r.Context())
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, list)
}

// api returns a route that answers in JSON about the tournament in the path.
func (s *server) api(answer func(*http.Request, *tournament) (reply, error)) route {
	return func(w http.ResponseWriter, r *http.Request) error {
		return s.sendTournament(w, r, s.pageGate, func(_ context.Context, t *tournament) (reply, error) { return answer(r, t) })
	}
}

// rows returns the standings, as an empty list rather than nil.
func (t *tournament) rows() []standings.Row { return append([]standings.Row{}, t.Standings.Rows...) }

func apiTournament(_ *http.Request, t *tournament) (reply, error) {
	return jsonReply(struct {
		summary
		Repeats   int             `json:"repeats"`
		Standings []standings.Row `json:"standings"`
		Notes     []string        `json:"notes"`
	}{t.summary, t.Standings.Repeats, t.rows(), append([]string{}, t.Standings.Caveats()...)})
}

func apiStandings(_ *http.Request, t *tournament) (reply, error) { return jsonReply(t.rows()) }

func apiBot(r *http.Request, t *tournament) (reply, error) {
	place, err := t.place(r.PathValue("bot"))
	if err != nil {
		return reply{}, err
	}
	return jsonReply(struct {
		standings.Row
		Meetings []meeting `json:"meetings"`
	}{t.Standings.Rows[place], t.rivals(place)})
}

func apiGames(r *http.Request, t *tournament) (reply, error) {
	filter, err := parseFilter(r.URL.Query())
	if err != nil {
		return reply{}, badRequest(err)
	}
	if filter.Bot != "" {
		place, err := t.place(filter.Bot)
		if err != nil {
			return reply{}, err
		}
		filter.Bot = t.Standings.Rows[place].Bot
	}
	games, err := t.games(filter)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(games)
}

func parseFilter(query url.Values) (store.Filter, error) {
	var after, limit settings.Count
	if err := after.Set(cmp.Or(query.Get("after"), "0")); err != nil {
		return store.Filter{}, fmt.Errorf("after: %w", err)
	}
	if limit.Set(cmp.Or(query.Get("limit"), strconv.Itoa(pageGames))) != nil || limit < 1 || limit > maxListed {
		return store.Filter{}, fmt.Errorf("limit: not a whole number from 1 to %d", maxListed)
	}
	bot, faults := query.Get("bot"), query.Get("faults")
	return store.Filter{Bot: cmp.Or(faults, bot), Faults: faults != "", First: int(after) + 1, Limit: int(limit)}, nil
}

func (s *server) apiGame(r *http.Request, t *tournament) (reply, error) {
	number, _ := strconv.Atoi(r.PathValue("number")) // there is no game 0
	game, err := t.game(number)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(struct {
		gameView
		Record json.RawMessage `json:"record,omitempty"`
	}{viewGame(game, s.isStaff(r)), json.RawMessage(game.Result.Record)})
}
