package web

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"agon/league/rating"
	"agon/league/standings"
	"agon/league/store"
)

// How much one page holds.
const (
	crossSide    = 25  // bots along each edge of the cross table
	pageGames    = 100 // in the list of all games
	botGames     = 30  // and as many faults
	recentGames  = 8
	featuredRows = 10
)

// A pageBase is what all of a tournament's pages share. They lie in one folder.
type pageBase struct {
	frame
	T *tournament
}

func (t *tournament) pageBase(f frame) pageBase {
	f.Root, f.Title = "../../", t.Name
	return pageBase{f, t}
}

// A gameList is a table of games, some of which may have no page to link to.
type gameList struct {
	Games []gameView
	First int
}

func (t *tournament) list(filter store.Filter) (gameList, error) {
	games, err := t.games(filter)
	return gameList{games, t.First}, err
}

var numberedPage = regexp.MustCompile(`^(cross|games|game)(?:-([1-9]\d{0,8}))?(?:-([1-9]\d{0,5}))?$`)

// page returns the page in the tournament's folder that has the given file name.
func (t *tournament) page(ctx context.Context, file string, f frame) (page, error) {
	name, isHTML := strings.CutSuffix(file, ".html")
	s := t.pageBase(f)
	bot, isBot := strings.CutPrefix(name, "bot-")
	match := numberedPage.FindStringSubmatch(name)
	switch {
	case isHTML && name == "index":
		return s.standings()
	case isHTML && isBot:
		return s.bot(bot)
	case !isHTML || match == nil:
		return nil, notFound("page")
	}
	first, _ := strconv.Atoi(match[2])
	second, _ := strconv.Atoi(match[3])
	switch match[1] {
	case "cross":
		return s.cross(cmp.Or(first, 1), cmp.Or(second, 1))
	case "games":
		return s.games(cmp.Or(first, pageOf(t.Last)))
	}
	return s.replay(ctx, first, cmp.Or(second, 1))
}

type standingsPage struct {
	pageBase
	Chart   chart
	Recent  gameList
	MaxBots int
}

func (s pageBase) standings() (page, error) {
	s.Template = "standings"
	recent, err := s.T.list(store.Filter{Descending: true, Limit: recentGames})
	return &standingsPage{s, newChart(s.T, "", rating.MaxBots), recent, rating.MaxBots}, err
}

type crossPage struct {
	pageBase
	Row, Column int // of blocks, from 1
	Blocks      []block
	Columns     []standings.Row
	Rows        []crossRow
}

// A block is a run of places in the standings.
type block struct{ Number, First, Last int }

type crossRow struct {
	standings.Row
	Cells []meeting
}

// blocks divides the standings for the cross table. There is always one.
func (t *tournament) blocks() []block {
	bots := len(t.Standings.Rows)
	if t.Unrated {
		bots = 0
	}
	var blocks []block
	for first := 0; first < max(1, bots); first += crossSide {
		blocks = append(blocks, block{len(blocks) + 1, first + 1, min(first+crossSide, bots)})
	}
	return blocks
}

func (s pageBase) cross(row, column int) (page, error) {
	s.Template, s.Title = "cross", "Cross table · "+s.Title
	p := &crossPage{pageBase: s, Row: row, Column: column, Blocks: s.T.blocks()}
	if max(row, column) > len(p.Blocks) {
		return nil, notFound("page")
	}
	down, across := p.Blocks[row-1], p.Blocks[column-1]
	p.Columns = s.T.Standings.Rows[across.First-1 : across.Last]
	for place := down.First - 1; place < down.Last; place++ {
		line := crossRow{Row: s.T.Standings.Rows[place]}
		for rival := across.First - 1; rival < across.Last; rival++ {
			line.Cells = append(line.Cells, s.T.meeting(place, rival))
		}
		p.Rows = append(p.Rows, line)
	}
	return p, nil
}

type gamesPage struct {
	pageBase
	List                gameList
	Number, First, Last int // of pages
}

// pageOf returns the page of the list that holds a game's number.
func pageOf(number int) int { return max(0, number-1)/pageGames + 1 }

func (s pageBase) games(number int) (page, error) {
	s.Template, s.Title = "games", "Games · "+s.Title
	p := &gamesPage{pageBase: s, Number: number, First: pageOf(s.T.First), Last: pageOf(s.T.Last)}
	if number > p.Last {
		return nil, notFound("page")
	}
	var err error
	p.List, err = s.T.list(store.Filter{First: (number-1)*pageGames + 1, Last: number * pageGames, Descending: true})
	return p, err
}

type botPage struct {
	pageBase
	Row            standings.Row
	Rivals         []meeting
	Faults, Recent gameList
}

func (s pageBase) bot(name string) (page, error) {
	place, err := s.T.place(name)
	if err != nil {
		return nil, err
	}
	p := &botPage{pageBase: s, Row: s.T.Standings.Rows[place], Rivals: s.T.rivals(place)}
	p.Template, p.Title = "bot", p.Row.Bot+" · "+s.Title
	filter := store.Filter{Bot: p.Row.Bot, Descending: true, Limit: botGames}
	if p.Recent, err = s.T.list(filter); err != nil || p.Row.Faults == 0 {
		return p, err
	}
	filter.Faults, filter.Current, filter.Limit = true, true, min(botGames, p.Row.Faults)
	p.Faults, err = s.T.list(filter)
	return p, err
}

type homePage struct {
	frame
	Tournaments []summary
	Featured    *tournament // the latest, unless there are only practice games
	Chart       chart
	Practice    *practiceBox // nil in a report
}

// newHome lists the tournaments, and shows the top of the latest one's standings.
func newHome(f frame, list []summary, find func(name string) (*tournament, error)) (*homePage, error) {
	f.Template, f.Title = "home", "Tournaments"
	p := &homePage{frame: f, Tournaments: list}
	latest := slices.IndexFunc(list, func(s summary) bool { return !s.Practice })
	if latest < 0 {
		return p, nil
	}
	var err error
	if p.Featured, err = find(list[latest].Name); err != nil {
		return nil, err
	}
	p.Chart = newChart(p.Featured, "tournaments/"+p.Featured.Slug+"/", featuredRows)
	return p, nil
}
