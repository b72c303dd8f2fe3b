package csrobots

import game "agon/game/csrobots"

// dumb is the course's reference player. It always bids 1 and ignores its
// rivals. It goes round the bases in reading order, loads what fits in the
// order listed and delivers it in that order. Once a whole round has yielded
// nothing it walks over every cell, and then begins again.
type dumb struct {
	atlas *atlas
	next  int // the cell, in reading order, from which to look for the next base
	empty int // bases in a row that had nothing to take
	scan  int // the cell to visit, in reading order, when all bases are empty
}

func newDumb(m *game.Map) strategy { return &dumb{atlas: newAtlas(m)} }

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

	for d.empty < d.atlas.bases {
		base := d.nextBase()
		command, busy := d.visit(view, base)
		if me.At != base {
			return command
		}
		d.next++
		if busy {
			d.empty = 0
			return command
		}
		d.empty++
	}
	for ; d.scan < d.atlas.cells(); d.scan++ {
		if command, busy := d.visit(view, d.atlas.cell(d.scan)); busy {
			return command
		}
	}
	d.empty, d.scan = 0, 0
	return game.Wait()
}

// nextBase moves d.next on to a base within reach, of which there must be one.
func (d *dumb) nextBase() game.Point {
	for ; ; d.next++ {
		d.next %= d.atlas.cells()
		if p := d.atlas.cell(d.next); d.atlas.board.At(p) == game.Base && d.atlas.reachable(p) {
			return p
		}
	}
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
