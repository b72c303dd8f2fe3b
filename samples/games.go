package samples

import "embed"

// Games holds the sample games, a folder each under "games".
//
//go:embed games
var Games embed.FS
