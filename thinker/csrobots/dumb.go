package csrobots

import game "agon/game/csrobots"

// dumb is the course's reference player. It always bids 1 and ignores its
// rivals. It goes round the bases in reading order, loads what fits in the
// order listed and delivers it in that order. Once a whole round has yielded
// nothing it walks over every cell, and then begins again.
type dumb struct {
	atlas *atlas
	bases []game.Point
	next  int // the base to visit
	empty int // bases in a row that had nothing to take
	scan  int // the cell to visit, in reading order, when all bases are empty
}

func newDumb(m *game.Map) strategy { return &dumb{atlas: newAtlas(m), bases: bases(m)} }

func (d *dumb) decide(view *game.View) game.Command {
	me := view.Me
	d.atlas.locate(me.At)
	for _, p := range me.Cargo {
		if p.Destination == me.At {
			drop, _ := delivery(me)
			return drop
		}
		if d.atlas.reachable(p.Destination) {
			return d.atlas.toward(me.At, p.Destination)
		}
	}

	for d.empty < len(d.bases) {
		command, busy := d.visit(view, d.bases[d.next])
		if command.Verb == game.Move {
			return command
		}
		d.next = (d.next + 1) % len(d.bases)
		if busy {
			d.empty = 0
			return command
		}
		d.empty++
	}
	board := d.atlas.board
	for ; d.scan < board.Width()*board.Height(); d.scan++ {
		if command, busy := d.visit(view, game.Point{Row: d.scan / board.Width(), Col: d.scan % board.Width()}); busy {
			return command
		}
	}
	d.empty, d.scan = 0, 0
	return game.Wait()
}

// visit returns a step toward the cell or, once there, a pick. It reports
// false if the cell is out of reach or has nothing to take.
func (d *dumb) visit(view *game.View, cell game.Point) (game.Command, bool) {
	me := view.Me
	if !d.atlas.reachable(cell) {
		return game.Wait(), false
	}
	if me.At != cell {
		return d.atlas.toward(me.At, cell), true
	}
	room := me.Room()
	load := fill(d.atlas.deliverable(view.Pile(cell).Packages, room), room)
	return pick(load), len(load) > 0
}
