package mcts

// bestByLane finds the first highest value, and its index less the lane's number,
// in each of four interleaved lanes. It leaves out the last len(edges)%4 edges.
//
//go:noescape
func bestByLane(edges []edge, bias float32, values *[4]float32, bases *[4]int32)

//go:noescape
func credit(edges []edge, white []lanes, flip, played, won lanes)

func bestEdge(edges []edge) int {
	var values [4]float32
	var bases [4]int32
	bestByLane(edges, raveBias, &values, &bases)
	best, bestValue := int(bases[0]), values[0]
	for lane, value := range values {
		if i := int(bases[lane]) + lane; value > bestValue || value == bestValue && i < best {
			best, bestValue = i, value
		}
	}
	return bestFrom(edges, len(edges)&^3, best, bestValue)
}
