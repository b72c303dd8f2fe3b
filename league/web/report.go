package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"agon/internal/hint"
	"agon/league/store"
)

// reportMark is in the front page of every report, so that no other
// front page is overwritten.
const reportMark = `<meta name="generator" content="Agon">`

// What a report's folder holds, besides the assets.
const (
	frontPage         = "index.html"
	tournamentsFolder = "tournaments"
)

// Report writes the tournaments' pages into dir, as a visitor without the
// token sees them, and returns how many there are. Only each tournament's
// latest games get pages: that many, or all if it is 0. It replaces an earlier
// report's files, and removes none.
func Report(ctx context.Context, db *store.Store, tournaments []store.Tournament, games int, dir string) (pages int, err error) {
	r, err := newReport(ctx, dir)
	if err != nil {
		return 0, err
	}
	var list []summary
	var featured *tournament
	for _, stored := range tournaments {
		t, err := rank(db, summarise(stored))
		if err != nil {
			return r.pages, err
		}
		if games > 0 {
			t.First = max(1, t.Last-games+1)
		}
		if err := r.tournament(t); err != nil {
			return r.pages, err
		}
		if list = append(list, t.summary); featured == nil && !t.Practice {
			featured = t
		}
	}
	home, err := newHome(frame{}, list, func(string) (*tournament, error) { return featured, nil })
	if err == nil {
		err = r.page(frontPage, home)
	}
	return r.pages, err
}

// isStrangers reports whether there is a file at path that we did not write.
func isStrangers(path string) bool {
	old, err := os.ReadFile(path)
	return err == nil && !bytes.Contains(old, []byte(reportMark))
}

type report struct {
	ctx   context.Context
	dir   string
	pages int
}

// newReport writes the assets into dir, unless that is somebody else's site.
func newReport(ctx context.Context, dir string) (*report, error) {
	if front := filepath.Join(dir, frontPage); isStrangers(front) {
		return nil, hint.With(fmt.Errorf("%s is not from agon report", front), "name a folder of the report's own")
	}
	r := &report{ctx: ctx, dir: dir}
	return r, r.assets()
}

func (r *report) assets() error {
	names, err := fs.Glob(files, "assets/*")
	for _, name := range names {
		data, _ := files.ReadFile(name) // it is embedded
		if err := r.write(name, data); err != nil {
			return err
		}
	}
	return err
}

func (r *report) tournament(t *tournament) error {
	names := []string{"index", "cross", "games"}
	blocks := t.blocks()
	for _, row := range blocks {
		for _, column := range blocks {
			names = append(names, fmt.Sprintf("cross-%d-%d", row.Number, column.Number))
		}
	}
	for number := pageOf(t.First); number <= pageOf(t.Last); number++ {
		names = append(names, fmt.Sprint("games-", number))
	}
	for _, row := range t.Standings.Rows {
		names = append(names, "bot-"+slug(row.Bot))
	}
	for _, name := range names {
		p, err := t.page(r.ctx, name+".html", frame{})
		if err == nil {
			err = r.page(t.file(name), p)
		}
		if err != nil {
			return err
		}
	}
	for number := t.First; number <= t.Last; number++ {
		if err := r.replay(t, number); err != nil {
			return err
		}
	}
	return nil
}

// replay writes every part of a game, unless it has not been played yet.
func (r *report) replay(t *tournament, number int) (failure error) {
	err := t.pageBase(frame{}).replays(r.ctx, number, 1, func(p *replayPage) bool {
		name := fmt.Sprint("game-", number)
		if part := p.Reel.Part(); part > 1 {
			name += fmt.Sprint("-", part)
		}
		failure = r.page(t.file(name), p)
		return failure == nil
	})
	if _, missing := errors.AsType[notFound](err); missing {
		return nil
	}
	return cmp.Or(failure, err)
}

func (t *tournament) file(name string) string {
	return path.Join(tournamentsFolder, t.Slug, name+".html")
}

func (r *report) page(name string, p page) error {
	var html bytes.Buffer
	if err := errors.Join(r.ctx.Err(), render(&html, p)); err != nil {
		return err
	}
	r.pages++
	return r.write(name, html.Bytes())
}

// write replaces a file in one step, since a web server may be reading the folder.
func (r *report) write(name string, data []byte) error {
	file := filepath.Join(r.dir, name)
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return err
	}
	draft := file + ".part"
	err := os.WriteFile(draft, data, 0o666)
	if err == nil {
		err = os.Rename(draft, file)
	}
	if err != nil {
		os.Remove(draft)
	}
	return err
}
