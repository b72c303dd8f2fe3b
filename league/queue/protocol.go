// Package queue plays a tournament's games on many machines, through NATS
// JetStream.
//
//	Venue --order--> stream AGON_JOBS ----------> Worker
//	      --blobs--> object store agon-blobs --->
//	      <------ "may I begin?", "is this still wanted?", report, presence
//
// A venue is the run's side, and an order asks for one game. Losing the broker's
// data loses no result. A worker acknowledges an order only when the venue has
// its report or no longer wants it, so a lost worker's orders go to others. The
// venue takes the first result for each order, and publishes again whatever the
// broker has lost.
package queue

import (
	"time"

	"agon/hub"
	"agon/league/arena"
)

const (
	// heartbeatTime is how often a worker announces itself and renews its orders.
	heartbeatTime = 2 * time.Second
	// leaseTime is how long a silent worker keeps its orders.
	leaseTime = 8 * time.Second
)

// Every subject is below "agon.", for a site that grants rights by subject.
const (
	jobsPrefix      = "agon.jobs."
	presenceSubject = "agon.presence"
	rollCallSubject = "agon.rollcall"
)

// A runID names one Venue for as long as it is open.
type runID string

func (r runID) jobs() string   { return jobsPrefix + string(r) + ".*" }
func (r runID) begin() string  { return "agon.run." + string(r) + ".begin" }
func (r runID) wanted() string { return "agon.run." + string(r) + ".wanted" }
func (r runID) report() string { return "agon.run." + string(r) + ".report" }

func (r runID) job(id ticketID) string { return jobsPrefix + string(r) + "." + string(id) }

// A ticketID names one call of Venue.Play within its run.
type ticketID string

// An answer is to a request on runID.begin, to one on runID.wanted, whose body
// is a ticketID, or to one on runID.report, where no asks for the report again.
type answer string

const (
	yes   answer = "yes"
	no    answer = "no"
	alone answer = "alone" // ask to begin again when no other game is in play
)

// A beginRequest asks whether a worker may start a game now.
type beginRequest struct {
	Ticket ticketID   `json:"ticket"`
	Worker workerName `json:"worker"`
	Alone  bool       `json:"alone,omitempty"`
}

// An order asks for a game.
type order struct {
	Run    runID     `json:"run"`
	Ticket ticketID  `json:"ticket"`
	Build  string    `json:"build"`
	Job    arena.Job `json:"job"`
	// Version is only for the message about a Build that differs.
	Version string `json:"version"`
}

// A workerName is a host's name and a random suffix.
type workerName string

// A report answers an order with a result or a failure.
type report struct {
	Ticket  ticketID   `json:"ticket"`
	Worker  workerName `json:"worker"`
	Result  hub.Result `json:"result,omitzero"`
	Failure string     `json:"failure,omitempty"` // never a bot's
	Cause   cause      `json:"cause,omitempty"`
	// Unfetched says that the failure was to get a blob from the object store.
	Unfetched bool `json:"unfetched,omitempty"`
	// Object is the name in the object store of the real report, which was too
	// large for a message.
	Object string `json:"parcel,omitempty"`
}

// maxReport is the size of the largest report, in bytes.
const maxReport = 256 << 20

// A presence says that a worker is there, or with no slots that it has left.
type presence struct {
	Worker workerName `json:"worker"`
	Slots  int        `json:"slots"`
}
