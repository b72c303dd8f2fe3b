package schedule

import (
	"math/rand/v2"
	"slices"
)

// A Roster says how a tournament's bots differ from those that it began with.
// A bot keeps its number for ever, and a late one gets the next.
type Roster struct {
	Intakes   []Intake `json:"intakes,omitempty"`
	Withdrawn []int    `json:"withdrawn,omitempty"`
	// Opponents maps each fixed opponent of a Panel to its number of rounds,
	// or to 0 if it plays in all.
	Opponents map[int]int `json:"opponents,omitempty"`
}

// An Intake is a number of bots that entered late together.
type Intake struct {
	Bots   int   `json:"bots"`
	Absent []int `json:"absent,omitempty"` // those withdrawn at the time
}

// Late counts the bots that entered late.
func (r Roster) Late() (bots int) {
	for _, intake := range r.Intakes {
		bots += intake.Bots
	}
	return bots
}

func (s Schedule) present() []int {
	return without(span(0, s.Bots+s.Roster.Late()), s.Roster.Withdrawn)
}

func without(bots, absent []int) []int {
	return slices.DeleteFunc(bots, func(bot int) bool { return slices.Contains(absent, bot) })
}

// mix shuffles groups that play only in rotation, so that a bot does not sit
// behind the same rival in every round.
func (s Schedule) mix(groups []Lineup, random *rand.Rand) []Lineup {
	if s.Seats > everyOrder {
		for _, group := range groups {
			random.Shuffle(len(group), func(i, j int) { group[i], group[j] = group[j], group[i] })
		}
	}
	return groups
}

// amend adds the late bots' groups to those of the first bots, and drops the
// groups of the withdrawn. It draws in the order of entry, so that no change
// of roster moves an earlier draw.
func (s Schedule) amend(groups []Lineup, random *rand.Rand) []Lineup {
	quota := len(slices.DeleteFunc(slices.Clone(groups), func(group Lineup) bool { return !slices.Contains(group, 1) }))
	bot := s.Bots
	for _, intake := range s.Roster.Intakes {
		for range intake.Bots {
			rivals := span(0, bot)
			if !isExhaustive(bot+1, s.Seats) {
				rivals = without(rivals, intake.Absent)
			}
			groups = append(groups, s.groupsOf(bot, rivals, quota, random)...)
			bot++
		}
	}
	if len(s.Roster.Withdrawn) == 0 {
		return groups
	}
	seated := make([]bool, bot)
	groups = slices.DeleteFunc(groups, func(group Lineup) bool {
		return slices.ContainsFunc(group, func(bot int) bool { return slices.Contains(s.Roster.Withdrawn, bot) })
	})
	seat := func(groups []Lineup) {
		for _, bot := range slices.Concat(groups...) {
			seated[bot] = true
		}
	}
	seat(groups)
	// Withdrawals can take all of a bot's groups out of a sample.
	for _, bot := range s.present() {
		if !seated[bot] {
			extra := s.groupsOf(bot, without(s.present(), []int{bot}), 1, random)
			seat(extra)
			groups = append(groups, extra...)
		}
	}
	return groups
}

// groupsOf returns the groups in which a bot meets the rivals: all that there
// are, or else a sample of at least quota. In a round robin that sample holds
// every rival.
func (s Schedule) groupsOf(bot int, rivals []int, quota int, random *rand.Rand) []Lineup {
	fixed, exhaustive := Lineup{bot}, isExhaustive(len(rivals)+1, s.Seats)
	if s.Format == Gauntlet && bot != 0 {
		fixed, rivals = Lineup{0, bot}, without(rivals, []int{0})
	}
	free := s.Seats - len(fixed)
	if exhaustive {
		return s.mix(withEach(fixed, subsets(rivals, free)), random)
	}
	if s.Format != Gauntlet || bot == 0 {
		quota = max(quota, (len(rivals)+free-1)/free)
	}
	var groups []Lineup
	var order []int
	for next := len(rivals); len(groups) < quota; next += free {
		if next >= len(rivals) {
			next, order = 0, random.Perm(len(rivals))
		}
		group := slices.Clone(fixed)
		for i := range free {
			group = append(group, rivals[order[(next+i)%len(rivals)]])
		}
		groups = append(groups, group)
	}
	return s.mix(groups, random)
}
