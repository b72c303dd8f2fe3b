package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"agon/game/reversi"
	hubreversi "agon/hub/reversi"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/league/practice"
)

type newGamePage struct {
	frame
	Plan    practice.Plan
	Problem string
}

// Sizes lists the boards to choose from.
func (*newGamePage) Sizes() (sizes []reversi.Size) {
	for size := reversi.MinSize; size <= reversi.MaxSize; size += 2 {
		sizes = append(sizes, size)
	}
	return sizes
}

// A seatForm is one side's part of the form.
type seatForm struct {
	practice.Seat
	Color reversi.Color
	Field string
}

// Levels has, for each of our bot's levels, whether it is the chosen one.
func (f seatForm) Levels() []bool {
	chosen := make([]bool, reversi.TopLevel+1)
	if f.Level != nil {
		chosen[*f.Level] = true
	}
	return chosen
}

// Seats returns Black's and White's part of the form.
func (p *newGamePage) Seats() []seatForm {
	return []seatForm{{p.Plan.Black, reversi.Black, "black"}, {p.Plan.White, reversi.White, "white"}}
}

func (s *server) newGamePage(w http.ResponseWriter, r *http.Request) error {
	return sendPage(w, r, http.StatusOK, &newGamePage{frame: s.frame(r, "new", "New game"), Plan: practice.Plan{
		Size: reversi.DefaultSize, MoveTime: int(hubreversi.DefaultMoveTime.Milliseconds()),
		Black: practice.Seat{Kind: practice.Client}, White: practice.Seat{Kind: practice.Bot},
	}})
}

// parsePlan returns as much of the plan as it can, even with an error.
func parsePlan(form url.Values) (practice.Plan, error) {
	var problems []error
	number := func(field, meaning string) int {
		var n settings.Count
		if value := strings.TrimSpace(form.Get(field)); value != "" && (n.Set(value) != nil || n == 0) {
			problems = append(problems, fmt.Errorf("the %s is not a whole number above 0", meaning))
		}
		return int(n)
	}
	seat := func(field string) practice.Seat {
		seat := practice.Seat{Kind: practice.Kind(form.Get(field)), Name: form.Get(field + "_name")}
		if value := form.Get(field + "_level"); value != "" {
			chosen, err := level.Parse(value, reversi.TopLevel)
			if err != nil {
				problems = append(problems, fmt.Errorf("our bot's strength is %w", err))
			}
			seat.Level = &chosen
		}
		return seat
	}
	plan := practice.Plan{
		Name: form.Get("name"), Size: reversi.Size(number("size", "size")), MoveTime: number("move_time_ms", "move time"),
		Black: seat("black"), White: seat("white"),
	}
	return plan, errors.Join(problems...)
}

func (s *server) create(w http.ResponseWriter, r *http.Request, plan practice.Plan) (*practice.Game, practice.Visitor, error) {
	if (plan.Black.Kind == practice.Bot || plan.White.Kind == practice.Bot) && practice.CheckBot() != nil {
		return nil, "", errors.New("our bot, reversi-client, is not installed on this server")
	}
	v := ensureVisitor(w, r)
	game, err := s.Practice.Create(plan, v, origin(r))
	return game, v, err
}

func (s *server) createFromForm(w http.ResponseWriter, r *http.Request) error {
	if err := r.ParseForm(); err != nil {
		return badRequest(err)
	}
	var game *practice.Game
	plan, err := parsePlan(r.PostForm)
	if err == nil {
		game, _, err = s.create(w, r, plan)
	}
	if err != nil {
		return sendPage(w, r, badRequest(err).status, &newGamePage{s.frame(r, "new", "New game"), plan, err.Error()})
	}
	return redirect(w, "play/"+string(game.ID()))
}

// readJSON decodes a request's body. An empty one is the zero value.
func readJSON[T any](r *http.Request) (value T, err error) {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&value); err != nil && err != io.EOF {
		return value, badRequest(fmt.Errorf("cannot read the body as JSON: %w", err))
	}
	if decoder.More() {
		return value, badRequest(errors.New("the body goes on after its JSON value"))
	}
	return value, nil
}

func (s *server) createFromJSON(w http.ResponseWriter, r *http.Request) error {
	plan, err := readJSON[practice.Plan](r)
	if err != nil {
		return err
	}
	game, v, err := s.create(w, r, plan)
	if err != nil {
		return badRequest(err)
	}
	w.Header().Set("Location", "games/"+string(game.ID()))
	return sendJSON(w, http.StatusCreated, stateOf(game, game.View(), v))
}

type gamePage struct {
	frame
	State       gameState
	Server      endpoint
	Config      string
	MayEnd      bool
	Invitations [2]practice.Invitation // to the visitor's own seats
	Invited     string                 // the invitation by which the visitor came
}

// Colors names the seats.
func (*gamePage) Colors() []reversi.Color { return []reversi.Color{reversi.Black, reversi.White} }

func (s *server) gamePage(w http.ResponseWriter, r *http.Request) error {
	game, err := s.game(r)
	if err != nil {
		return err
	}
	v := visitor(r)
	p := &gamePage{State: stateOf(game, game.View(), v), Server: endpointOf(r, s.Practice.Reversi), Invited: r.URL.Query().Get("invitation")}
	p.frame = s.frame(r, "game", p.State.Name)
	p.Config = string(reversi.ConfigFile(p.Server.Host, p.Server.Port))
	p.MayEnd = p.Staff || game.CreatedBy(v)
	for _, c := range p.Colors() {
		p.Invitations[c], _ = game.Seat(v, c)
	}
	return sendPage(w, r, http.StatusOK, p)
}

func (s *server) accept(w http.ResponseWriter, r *http.Request) error {
	game, err := s.game(r)
	if err != nil {
		return err
	}
	if err := game.Accept(ensureVisitor(w, r), practice.Invitation(r.PostFormValue("invitation"))); err != nil {
		return badRequest(err)
	}
	return redirect(w, "../"+string(game.ID()))
}

func (s *server) end(w http.ResponseWriter, r *http.Request) error {
	game, err := s.game(r)
	if err != nil {
		return err
	}
	if !game.CreatedBy(visitor(r)) && !s.isStaff(r) {
		return refusal{http.StatusForbidden, errors.New("only its creator may end a game")}
	}
	s.Practice.End(game)
	return redirect(w, "../"+string(game.ID()))
}

func (s *server) move(w http.ResponseWriter, r *http.Request) error {
	game, err := s.game(r)
	if err != nil {
		return err
	}
	body, err := readJSON[struct{ Square string }](r)
	if err != nil {
		return err
	}
	square, err := reversi.ParseSquare(body.Square)
	if err == nil {
		err = game.Move(visitor(r), square)
	}
	if err != nil {
		return badRequest(err)
	}
	return sendJSON(w, http.StatusOK, stateOf(game, game.View(), visitor(r)))
}
