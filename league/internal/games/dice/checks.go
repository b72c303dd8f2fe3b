package dice

import (
	"math"

	"agon/game/dice"
	"agon/internal/wire"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

func situations(s setup.Settings, deal gamedef.Deal) ([]gamedef.Situation, error) {
	game, err := referee(s, deal)
	return append(gamedef.CommonSituations(dice.Players, game, newPartner(20)),
		gamedef.Situation{About: "opponents who save without throwing", Referee: game, Partner: newPartner(0), Seat: 1,
			Expect: "keep its own score when its TURN follows its own SAVE, and say a right BYE after WIN"},
		gamedef.Situation{About: "opponents who save after every throw", Referee: game, Partner: newPartner(1), Seat: 2,
			Expect: "see an opponent's SAVE in the change of thrower"},
		gamedef.Situation{About: "opponents who never save", Referee: game, Partner: newPartner(math.MaxInt),
			Expect: "drop an opponent's unsaved points at a double, and count the winner's last round in BYE"},
	), err
}

// newPartner saves once a turn has brought it so many points.
func newPartner(holdAt int) gamedef.Partner {
	return func(conn *wire.Conn, _ int) {
		var tracker dice.Tracker
		for line := range gamedef.Hear(conn) {
			message, err := dice.ParseServerMessage(line)
			if err != nil {
				return
			}
			tracker.Observe(message)
			var answer dice.ClientMessage
			switch message.Verb {
			case dice.Helo:
				answer = dice.ClientMessage{Verb: dice.Auth, Name: "partner"}
			case dice.Turn:
				if answer.Verb = tracker.View().HoldAt(holdAt); answer.Verb == dice.Save {
					tracker.Saved()
				}
			case dice.Win, dice.Def:
				answer = dice.ClientMessage{Verb: dice.Bye, Scores: tracker.Scores()}
			default:
				continue
			}
			gamedef.Say(conn, answer.String())
		}
	}
}
