package austerity

// TopLevel is the highest level of scar. The lowest is 0.
const TopLevel = 2
