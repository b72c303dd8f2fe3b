package csrobots

// An EventKind says what happened to a robot.
type EventKind uint8

// The kinds of event.
const (
	Moved EventKind = iota + 1
	Picked
	Dropped
	Appeared
	Killed
)

// An Event is one thing that happened to one robot.
type Event struct {
	Robot     RobotID
	Kind      EventKind
	Direction Direction // for Moved
	Package   PackageID // for Picked and Dropped
	At        Point     // for Appeared
}

// An Update is the events of one turn, in order.
type Update []Event

// A Death says why a robot left the game.
type Death string

// The ways to die.
const (
	Drowned    Death = "went into the water"
	Overloaded Death = "picked up more than it can carry"
	Broke      Death = "ran out of money"
	Overbid    Death = "bid more than it had"
	Retired    Death = "bid 0"
	Abandoned  Death = "got no command"
	Finished   Death = "stopped with no package left"
)
