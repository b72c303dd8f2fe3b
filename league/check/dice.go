package check

import (
	"time"

	"agon/game/dice"
	hubdice "agon/hub/dice"
	"agon/internal/wire"
	"agon/league/catalog"
)

func diceSituations(s catalog.Settings) ([]situation, error) {
	game := catalog.Bind(hubdice.Play, hubdice.Settings{Seed: 1, MoveTime: time.Duration(s.Clock)})
	return append(everyGame(dice.Players, game, dicePartner(20)),
		situation{about: "opponents who save without throwing", referee: game, partner: dicePartner(0), seat: 1,
			expect: "keep its own score when its TURN follows its own SAVE, and say a right BYE after WIN"},
		situation{about: "opponents who save after every throw", referee: game, partner: dicePartner(1), seat: 2,
			expect: "see an opponent's SAVE in the change of thrower"},
		situation{about: "opponents who never save", referee: game, partner: dicePartner(dice.Goal),
			expect: "drop an opponent's unsaved points at a double, and count the winner's last round in BYE"},
	), nil
}

// dicePartner saves once a turn has brought it so many points.
func dicePartner(holdAt int) partner {
	return func(conn *wire.Conn, _ int) {
		var tracker dice.Tracker
		for line := range hear(conn) {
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
			say(conn, answer.String())
		}
	}
}
