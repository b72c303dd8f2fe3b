package wire

import "time"

// A stream whose peer the hub runs itself knows more than a bare socket does.
// It says so through these interfaces.
type (
	// An excuser extends its own deadlines by the time that it excuses.
	excuser interface {
		Excused(since time.Time) time.Duration
	}
	// A settler can wait until a peer that has not spoken yet is either
	// waiting for input or has failed, so that its fate is known.
	settler interface{ Settle() }
)

// find returns the first of stream and the streams that it wraps to be a T.
// A wrapper gives access to its stream with a method Unwrap.
func find[T any](stream Stream) (T, bool) {
	for {
		found, ok := stream.(T)
		wrapper, wraps := stream.(interface{ Unwrap() Stream })
		if ok || !wraps {
			return found, ok
		}
		stream = wrapper.Unwrap()
	}
}

// Excused returns how much of the time since then is not on the peer's clock:
// its start-up, and pauses of our own. A referee that carries a clock from one
// move to the next gives that time back.
func Excused(stream Stream, since time.Time) time.Duration {
	if seat, ok := find[excuser](stream); ok {
		return seat.Excused(since)
	}
	return 0
}

// Excused is the function Excused for c's stream.
func (c *Conn) Excused(since time.Time) time.Duration { return Excused(c.stream, since) }

// PeerHasUnread reports whether the peer is known to have bytes from us that it
// is about to read. Only a seat's stream can know that.
func (c *Conn) PeerHasUnread() bool {
	seat, ok := find[interface{ HasUnread() bool }](c.stream)
	return ok && seat.HasUnread()
}
