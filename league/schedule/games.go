package schedule

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
)

// Deals says which games share a deal. It is stored, so its text is fixed.
type Deals string

const (
	// DealPerRound gives all of a round's games one deal.
	DealPerRound Deals = ""
	// DealPerGroup gives each group of a round its own, so that one deal's
	// luck touches only that group's games.
	DealPerGroup Deals = "group"
)

// A Schedule is a plan with all else that decides its games. The plan's Bots
// counts those that were there at the start.
type Schedule struct {
	Plan
	Deals  Deals
	Roster Roster
	// Versions, if not nil, has each bot's version. Under DealPerGroup a new
	// version gets new deals, since its author may have seen the old ones.
	Versions []int
}

// A Game is one entry of a round.
type Game struct {
	Lineup Lineup
	Deal   uint64
}

// Games lists a round's games. Only Swiss looks at history, which must hold
// all earlier rounds. A change of roster leaves the games between the other
// bots as they were.
func (s Schedule) Games(round int, history *History) []Game {
	seat := seatings
	if s.Format == Panel {
		seat = rotations // the opponent's copies are all alike
	}
	var games []Game
	deal, dealt := s.Deal(round), map[uint64]int{}
	for _, group := range s.groups(round, history) {
		if s.Deals == DealPerGroup {
			// A sample may hold a group twice, and then it is dealt twice.
			deal = s.groupDeal(round, group, 0)
			if dealt[deal]++; dealt[deal] > 1 {
				deal = s.groupDeal(round, group, dealt[deal])
			}
		}
		for _, lineup := range seat(group) {
			games = append(games, Game{lineup, deal})
		}
	}
	return games
}

// groupDeal is a hash, so one deal gives away no other.
func (s Schedule) groupDeal(round int, group Lineup, occurrence int) uint64 {
	words := []int{round, occurrence}
	for _, bot := range slices.Sorted(slices.Values(group)) {
		version := 1
		if s.Versions != nil {
			version = s.Versions[bot]
		}
		words = append(words, bot, version)
	}
	key := binary.LittleEndian.AppendUint64(nil, s.Seed)
	for _, word := range words {
		key = binary.AppendUvarint(key, uint64(word))
	}
	sum := sha256.Sum256(key)
	return binary.LittleEndian.Uint64(sum[:])
}

func (s Schedule) groups(round int, history *History) (groups []Lineup) {
	random := s.random(round)
	random.Uint64() // the round's deal
	switch s.Format {
	case Panel:
		return s.panel(round)
	case Swiss:
		groups = history.swiss(random.Perm(s.Bots), s.Seats)
	case Gauntlet:
		groups = gauntlet(s.Bots, s.Seats, random)
	default:
		groups = roundRobin(s.Bots, s.Seats, random)
	}
	s.mix(groups, random)
	return s.amend(groups, random)
}

func (s Schedule) panel(round int) (groups []Lineup) {
	opponents := slices.Sorted(maps.Keys(s.Roster.Opponents))
	for _, bot := range s.present() {
		if slices.Contains(opponents, bot) {
			continue
		}
		for _, opponent := range opponents {
			if rounds := s.Roster.Opponents[opponent]; rounds == 0 || round < rounds {
				groups = append(groups, append(Lineup{bot}, slices.Repeat([]int{opponent}, s.Seats-1)...))
			}
		}
	}
	return groups
}
