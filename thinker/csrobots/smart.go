package csrobots

import game "agon/game/csrobots"

const (
	shunTurns  = 40 // how long a cell is first left to a rival that will not give way
	maxStrikes = 4
	idleTurns  = 1000 // how long the robot waits with nothing to do before it leaves
)

// smart plans errands for the most points a turn, and has a pilot run them.
type smart struct {
	atlas *atlas
	pilot pilot

	turn     int
	errand   errand
	working  bool               // the errand is a pick or a delivery, not a search
	revision uint64             // of the view from which it was planned
	review   int                // the turn at which to plan again whatever the revision
	strikes  map[game.Point]int // how often each cell has been shunned
	searched []bool             // the cells stood on, in reading order
	finished bool               // every reachable cell has been
	idle     int
}

func newSmart(m *game.Map) strategy {
	a := newAtlas(m)
	return &smart{
		atlas:    a,
		pilot:    pilot{atlas: a},
		strikes:  make(map[game.Point]int),
		searched: make([]bool, a.cells()),
	}
}

func (s *smart) decide(view *game.View) game.Command {
	me := view.Me
	if !s.atlas.board.At(me.At).Walkable() {
		return game.Wait()
	}
	s.turn++
	s.atlas.locate(me.At)
	s.searched[s.index(me.At)] = true
	s.pilot.observe(view)
	if drop, ok := delivery(me); ok {
		return s.pilot.steer(errand{me.At, drop})
	}

	if s.pilot.hopeless(s.errand) {
		s.shun(s.errand.at)
	}
	if view.Revision != s.revision || s.turn >= s.review {
		s.plan(view)
	}
	if !s.working {
		if blocked := s.blockedCargo(me); len(blocked) > 0 {
			return s.pilot.steer(errand{me.At, game.Command{Bid: 1, Verb: game.Drop, Packages: blocked}})
		}
		if me.At == s.errand.at {
			s.search(view)
		}
	}
	if s.working || me.At != s.errand.at {
		s.idle = 0
	} else if s.idle++; s.idle > idleTurns {
		return game.Command{Bid: 0, Verb: game.Drop}
	}
	return s.pilot.steer(s.errand)
}

func (s *smart) index(p game.Point) int { return p.Row*s.atlas.board.Width() + p.Col }

// shun leaves a cell to a rival for a while: twice as long each time, up to a limit.
func (s *smart) shun(at game.Point) {
	s.atlas.shunned[at] = s.turn + shunTurns<<s.strikes[at]
	s.strikes[at] = min(s.strikes[at]+1, maxStrikes)
	s.review = s.turn
}

// blockedCargo returns the packages that only take up room, because a rival has
// kept the robot from their destination more than once.
func (s *smart) blockedCargo(me game.Robot) (ids []game.PackageID) {
	for _, p := range me.Cargo {
		if s.atlas.shuns(p.Destination) && s.strikes[p.Destination] > 1 {
			ids = append(ids, p.ID)
		}
	}
	return ids
}

// plan chooses the next pick or delivery, if there is any.
func (s *smart) plan(view *game.View) {
	s.revision, s.review = view.Revision, s.turn+idleTurns
	for at, until := range s.atlas.shunned {
		if until > s.turn {
			s.review = min(s.review, until)
		} else {
			delete(s.atlas.shunned, at)
		}
	}
	p := planner{atlas: s.atlas, view: view, me: view.Me}
	p.survey()
	came := s.working && s.errand.at == view.Me.At && s.errand.command.Verb == game.Pick && len(view.Me.Cargo) == 0
	if s.errand, s.working = p.plan(came); !s.working {
		s.errand = errand{view.Me.At, game.Wait()}
	}
}

// search heads for the nearest cell where a rival dropped something unseen, or
// that the robot has never stood on. With none left it stays where it is.
func (s *smart) search(view *game.View) {
	clues := make(map[game.Point]bool)
	for _, pile := range view.Piles {
		if pile.Clue != game.NoClue && s.atlas.reachable(pile.At) {
			clues[pile.At] = true
		}
	}
	s.errand = errand{view.Me.At, game.Wait()}
	if s.finished && len(clues) == 0 {
		return
	}
	at, found := s.atlas.nearest(view.Me.At, func(p game.Point) bool {
		return (clues[p] || len(clues) == 0 && !s.searched[s.index(p)]) && !s.atlas.shuns(p)
	})
	if found {
		s.errand = errand{at, pick(nil)}
	} else if len(s.atlas.shunned) == 0 {
		s.finished = true
	}
}
