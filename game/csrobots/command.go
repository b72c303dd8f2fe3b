package csrobots

// A Verb says what a command does.
type Verb string

// The verbs.
const (
	Move Verb = "move"
	Pick Verb = "pick"
	Drop Verb = "drop"
)

// A Command is a player's order for one turn.
type Command struct {
	Bid       Amount
	Verb      Verb
	Direction Direction   // for Move
	Packages  []PackageID // for Pick and Drop
}

// Wait returns the cheapest command that does nothing.
func Wait() Command { return Command{Bid: 1, Verb: Drop} }

// An operand is what follows a verb.
type operand uint8

const (
	oneDirection operand = iota
	packageList
)

// An action is a verb's grammar and its meaning.
type action struct {
	takes operand
	run   func(*Game, *robot, Command)
}

// actions has one row for each verb.
var actions = map[Verb]action{
	Move: {oneDirection, (*Game).move},
	Pick: {packageList, (*Game).pick},
	Drop: {packageList, (*Game).drop},
}

func (g *Game) move(r *robot, c Command) {
	for range r.stride {
		if r.death == "" {
			g.advance(r, c.Direction)
		}
	}
}

func (g *Game) pick(r *robot, c Command) {
	taken, left := split(g.piles[r.At], c.Packages)
	if Weight(taken) > r.Room() {
		g.kill(r, Overloaded)
		return
	}
	g.piles[r.At] = left
	if len(left) == 0 {
		delete(g.piles, r.At)
	}
	r.Cargo = append(r.Cargo, taken...)
	for _, p := range taken {
		g.report(Event{Robot: r.ID, Kind: Picked, Package: p.ID})
	}
}

func (g *Game) drop(r *robot, c Command) {
	var dropped []Package
	dropped, r.Cargo = split(r.Cargo, c.Packages)
	for _, p := range dropped {
		g.land(r, p)
	}
}

// land puts down a package that has left r's cargo, by choice or by a push.
func (g *Game) land(r *robot, p Package) {
	g.report(Event{Robot: r.ID, Kind: Dropped, Package: p.ID})
	if p.Destination != r.At {
		g.piles[r.At] = append(g.piles[r.At], p)
		return
	}
	r.Score += p.Weight
	g.packages--
}
