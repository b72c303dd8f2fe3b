package hex

const (
	// runtimeThreads is the most threads that connector and thinker have beside
	// those that search.
	runtimeThreads = 14
	// tooFewToEnforce is a limit that the agent could not be running under.
	tooFewToEnforce = 8
)

// searchThreads returns how many threads may search under MSG_START's limit.
// A limit that may be enforced has to hold Go's own threads too.
func searchThreads(limit uint32, cpus int) int {
	threads := int(limit)
	if threads > tooFewToEnforce {
		threads -= runtimeThreads
	}
	return max(1, min(threads, cpus))
}
