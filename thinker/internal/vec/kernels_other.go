//go:build !amd64

package vec

var (
	mulAdd    = mulAddPortable
	sumRows   = sumRowsPortable
	addToRows = addToRowsPortable
	blend     = blendPortable
	clamp     = clampPortable
	gate      = gatePortable
)
