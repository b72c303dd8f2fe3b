package reversi

import (
	"errors"
	"fmt"

	"agon/game/reversi"
	"agon/hub"
	"agon/internal/text"
	"agon/internal/wire"
)

// A seating says which game and which seat a client may have.
type seating struct {
	table func(reversi.GameID) (*Table, bool)
	sides func(*Table, reversi.Wish) []reversi.Color // the seats that the client may have
	// paired says that the opponent is connected, whether or not it has sat down yet.
	paired bool
}

// exchange sends a line and parses the answer, which is named what.
func exchange[T any](s *session, line, what string, parse func(string) (T, error)) (answer T, err error) {
	if err := s.send(line); err != nil {
		return answer, err
	}
	if line, err = s.read(what, wire.After(s.replyTime)); err != nil {
		return answer, err
	}
	if answer, err = parse(line); err != nil {
		return answer, violation(err)
	}
	return answer, nil
}

// prologue runs from the greeting to ENDPLAYERS, and seats the client.
func (s *session) prologue(allowed seating) error {
	if err := s.agreeOnVersion(); err != nil {
		return err
	}
	id, err := exchange(s, reversi.LineVersionAccepted, "ID", reversi.ParseID)
	if err != nil {
		return err
	}
	table, ok := allowed.table(id)
	if !ok {
		return refuse(hub.FaultProtocol, "No game found:", "the ID "+text.Excerpt(string(id))+" is unknown")
	}
	if err := s.send(reversi.PlayingLine(reversi.Kind)); err != nil {
		return err
	}
	s.pause()
	wish, err := exchange(s, reversi.TextLine(table.plan.Name), "PLAYER", reversi.ParsePlayer)
	if err != nil {
		return err
	}
	if s.color, ok = table.claim(s, allowed.sides(table, wish)); !ok {
		return noSeat(wish)
	}
	s.table = table

	players := table.View().Players
	rival := players[s.color.Opponent()]
	rival.Ready = rival.Ready || allowed.paired
	defer s.pause()
	return s.send(reversi.YouLine(players[s.color]), reversi.LineTotal, reversi.RivalLine(rival), reversi.LineEndPlayers)
}

func (s *session) agreeOnVersion() error {
	version, err := exchange(s, reversi.GreetingLine(s.protocol), "VERSION", reversi.ParseVersion)
	if err == nil && version != s.protocol {
		reason := fmt.Sprintf("the client's major version is %d, not %d", version, s.protocol)
		if s.protocolSetting != "" {
			reason += fmt.Sprintf("; %s sets the server's", s.protocolSetting)
		}
		return refuse(hub.FaultProtocol, "We implement protocol version "+s.protocol.ServerVersion()+" -", reason)
	}
	// Some clients leave without a word when they are greeted with another version.
	if r, ok := errors.AsType[*refusal](err); ok && r.fault.Kind == hub.FaultDisconnect && s.protocolSetting != "" {
		r.fault.Reason += fmt.Sprintf(" (the greeting said v%s; %s sets that)", s.protocol.ServerVersion(), s.protocolSetting)
	}
	return err
}

func noSeat(wish reversi.Wish) error {
	reason := "both seats are taken"
	switch {
	case wish.Number > int(reversi.White):
		reason = fmt.Sprintf("the players are 0 and 1, not %d", wish.Number)
	case wish.Chosen:
		reason = fmt.Sprintf("the seat of player %d is taken", wish.Number)
	}
	return refuse(hub.FaultProtocol, "No free computer player found for that game - exiting:", reason)
}

// run drives a connection from its greeting to its end, and returns the
// client's fault, if it has one.
func (s *session) run(allowed seating, seated func()) *hub.Fault {
	err := s.prologue(allowed)
	if err == nil {
		seated()
		err = s.play()
	}
	return s.finish(err)
}
