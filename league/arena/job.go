// Package arena plays a tournament's games on this machine, with every bot
// limited and confined.
package arena

import (
	"context"

	"agon/hub"
	"agon/league/bundle"
	"agon/league/catalog"
	"agon/league/internal/setup"
)

// A Job is one game to play. As JSON, with its blobs, it is complete.
type Job struct {
	Number   int              `json:"number"` // in its tournament
	Game     catalog.Name     `json:"game"`
	Settings catalog.Settings `json:"settings"`
	Seed     uint64           `json:"seed"` // of the deal
	Bots     []Bot            `json:"bots"` // in seat order
}

// A Bot is a program that has been entered.
type Bot = setup.Bot

// Blobs lists all that the job needs from a cache.
func (j Job) Blobs() []bundle.Hash {
	blobs := j.Settings.Blobs()
	for _, bot := range j.Bots {
		blobs = append(blobs, bot.Hash)
	}
	return blobs
}

// A Venue plays jobs: an Arena here, or workers elsewhere. Many goroutines may
// call Play at once. An error is never a bot's fault, so the job may be retried.
type Venue interface {
	Play(context.Context, Job) (hub.Result, error)
}
