// Package blame is for referees that carry a player's fault as an error.
package blame

import "agon/hub"

// Peer returns the *hub.Fault that a connection's error amounts to, as
// hub.Blame does. An error that is not the peer's doing is returned as it is.
func Peer(err error, doing string) error {
	if fault := hub.Blame(err, doing); fault != nil {
		return fault
	}
	return err
}
