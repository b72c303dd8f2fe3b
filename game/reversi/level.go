package reversi

// TopLevel is the highest level of reversi-client. The lowest is 0.
const TopLevel = 5
