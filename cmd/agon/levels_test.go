package main

import (
	"strconv"
	"strings"
	"testing"

	"agon/league/catalog"
)

// smallGames keeps each game short.
var smallGames = map[catalog.Name][]string{
	catalog.Austerity: {"--points", "8"},
	catalog.Reversi:   {"--size", "6", "--pace", "0"},
	catalog.Hex:       {"--size", "5"},
	catalog.Dice:      {"--points", "40"},
	catalog.CSRobots:  {"--size", "16"},
}

// levelled returns the name of the game's bot that has levels.
func levelled(game catalog.Game) string {
	for _, house := range game.House {
		if house.Top > 0 {
			return house.Name
		}
	}
	return ""
}

// moves returns a game's replay, without what differs from one run to another.
func (l *lab) moves(tournament string, game int) string {
	_, replay, _ := strings.Cut(l.agon("replay", "--name", tournament, strconv.Itoa(game)), "[0]")
	return replay[:strings.LastIndex(replay, "\n[")]
}

func TestLevelsFollowTheDealAlone(t *testing.T) {
	for _, game := range catalog.Games {
		t.Run(string(game.Name), func(t *testing.T) {
			t.Parallel()
			l, bot := newLab(t), levelled(game)
			moves := func(name, seed, thinkTime string) string {
				args := append([]string{"run", string(game.Name), "--clock", "60s", "--name", name, "--seed", seed, "--env", "AGON_THINK_TIME=" + thinkTime}, smallGames[game.Name]...)
				l.agon(append(args, []string{bot + "@0", bot + "@2", bot + "@1"}[:game.Seats]...)...)
				return l.moves(name, 1)
			}
			if first := moves("a", "1", "1ns"); first != moves("b", "1", "1s") || first == moves("c", "2", "1ns") {
				t.Errorf("the game must depend on the seed, and on nothing else:\n%s", first)
			}
			for _, row := range l.seats() {
				if row.Fault != "" || !strings.HasPrefix(row.Bot, bot+"@") {
					t.Errorf("%+v", row)
				}
			}
			refused := l.start("run", string(game.Name), bot, bot, bot+"@6").Expect(1)
			refused.Await(&refused.Stderr, `"6" is not a level from 0 to \d\n.*`+bot+`@0 to @`)
		})
	}
}
