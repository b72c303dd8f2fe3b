// Package samples embeds the files that programs use as defaults.
package samples

import _ "embed" // for go:embed

// Cards is the Austerity deck that is installed as "cards".
//
//go:embed cards
var Cards string
