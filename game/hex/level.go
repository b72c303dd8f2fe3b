package hex

// TopLevel is the highest level of hex-agent. The lowest is 0.
const TopLevel = 5
