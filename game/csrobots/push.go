package csrobots

// advance moves r one cell, and with it the line of robots that stand in its
// way. Those reboot and lose a package even when a wall holds the line still.
func (g *Game) advance(r *robot, d Direction) {
	line := []*robot{r}
	end := r.At.Step(d)
	for ; g.standing[end] != nil; end = end.Step(d) {
		line = append(line, g.standing[end])
	}
	if g.board.At(end).Solid() {
		for _, pushed := range line[1:] {
			g.jolt(pushed)
		}
		return
	}

	for _, each := range line {
		delete(g.standing, each.At)
	}
	g.putDown(r, d)
	if g.board.At(r.At).Lethal() {
		g.kill(r, Drowned)
	}
	for _, pushed := range line[1:] {
		g.jolt(pushed)
		// The protocol reports a pushed robot's death before its move.
		if g.board.At(pushed.At.Step(d)).Lethal() {
			g.kill(pushed, Drowned)
		}
		g.putDown(pushed, d)
	}
	for _, each := range line {
		if effect := terrains[g.board.At(each.At)].effect; effect != nil && each.death == "" {
			effect(g, each)
		}
	}
}

// jolt reboots a pushed robot and knocks off the package that it picked up last.
func (g *Game) jolt(r *robot) {
	r.rebooting = true
	if last := len(r.Cargo) - 1; last >= 0 {
		p := r.Cargo[last]
		r.Cargo = r.Cargo[:last]
		g.land(r, p)
	}
}

// putDown places a robot that was taken off the map on the next cell in direction d.
func (g *Game) putDown(r *robot, d Direction) {
	r.At = r.At.Step(d)
	if r.death == "" {
		g.standing[r.At] = r
	}
	g.report(Event{Robot: r.ID, Kind: Moved, Direction: d})
}
