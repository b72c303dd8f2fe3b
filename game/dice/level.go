package dice

// TopLevel is the highest level of dicebot. The lowest is 0.
const TopLevel = 2
