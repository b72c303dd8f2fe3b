package web

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"regexp"
	"strings"

	"agon/internal/settings"
)

// Seconds between a page's looks for news.
const (
	runningRefresh  = 2
	finishedRefresh = 5
)

func (s *server) frame(r *http.Request, template, title string) frame {
	depth := max(0, strings.Count(r.URL.EscapedPath(), "/")-1)
	return frame{Template: template, Title: title, Root: strings.Repeat("../", depth), Live: true, Staff: s.isStaff(r)}
}

// A practiceBox is the front page's part about the practice servers.
type practiceBox struct {
	Reversi, Dice endpoint
	Open          int
	Games         []gameState // the visitor's own; for staff, everybody's
}

func (s *server) home(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), workTime)
	defer cancel()
	list, err := s.archive.summaries(ctx)
	if err != nil {
		return err
	}
	p, err := newHome(s.frame(r, "", ""), list, func(name string) (*tournament, error) { return s.archive.find(ctx, name) })
	if err != nil {
		return err
	}
	open := s.Practice.Open()
	p.Refresh = runningRefresh
	p.Practice = &practiceBox{Reversi: endpointOf(r, s.Practice.Reversi), Dice: endpointOf(r, s.Practice.Dice), Open: len(open)}
	for _, game := range open {
		if p.Staff || involves(game, visitor(r)) {
			p.Practice.Games = append(p.Practice.Games, stateOf(game, game.View(), visitor(r)))
		}
	}
	return sendPage(w, r, http.StatusOK, p)
}

func (s *server) tournamentPage(w http.ResponseWriter, r *http.Request) error {
	file, g := cmp.Or(r.PathValue("file"), "index.html"), s.pageGate
	if strings.HasPrefix(file, "game-") {
		g = s.replayGate // a long game must not hold up the standings
	}
	return s.sendTournament(w, r, g, func(ctx context.Context, t *tournament) (reply, error) {
		f := s.frame(r, "", "")
		if f.Refresh = runningRefresh; t.Finished() {
			f.Refresh = finishedRefresh
		}
		p, err := t.page(ctx, file, f)
		if err != nil {
			return reply{}, err
		}
		return pageReply(p)
	})
}

// An endpoint is where a visitor's bot can connect.
type endpoint struct {
	Host string
	Port settings.Port
}

// plainHost admits nothing that a shell would act on.
var plainHost = regexp.MustCompile(`^[A-Za-z0-9:][A-Za-z0-9:._-]*$`)

// endpointOf returns a listener's address, or if it listens on all, the name by
// which the visitor came.
func endpointOf(r *http.Request, listener *net.TCPListener) endpoint {
	address := listener.Addr().(*net.TCPAddr)
	e := endpoint{address.IP.String(), settings.Port(address.Port)}
	if address.IP.IsUnspecified() {
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = strings.Trim(r.Host, "[]")
		}
		e.Host = cmp.Or(plainHost.FindString(host), "localhost")
	}
	return e
}
