package csrobots

// TopLevel is the highest level of csrobots-player. The lowest is 0.
const TopLevel = 2

// StrategyAt returns the strategy of a level.
func StrategyAt(level int) Strategy { return [TopLevel + 1]Strategy{Random, Dumb, Smart}[level] }
