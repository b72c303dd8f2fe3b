package setup

import (
	"slices"

	"agon/league/bundle"
	"agon/league/internal/toolchain"
)

// A Bot is a program that has been entered.
type Bot struct {
	Name string      `json:"name"`
	Hash bundle.Hash `json:"hash"`
	File string      `json:"file"` // the executable's name in the bundle
	// House marks our own bots. They are always started as their course
	// lays down, with Args first and with Env.
	House bool     `json:"house,omitempty"`
	Args  []string `json:"args,omitempty"`
	Env   []string `json:"env,omitempty"`
	// Path is its program as the command line led to it, for messages.
	Path string `json:"path,omitempty"`
	// Unfit, if set, is why its files could not be copied, or built.
	Unfit string `json:"unfit,omitempty"`
	// ID and FullName say whose it is, if agon collect made its folder.
	ID       string `json:"id,omitempty"`
	FullName string `json:"full_name,omitempty"`
	// Interpreters are the languages for which it gets the user's own toolchains.
	Interpreters []toolchain.Language `json:"interpreters,omitempty"`

	// Origin is the file or folder that was entered. It means something on
	// this machine only, where the bot finds its copy under that path too. A bot
	// with no Hash runs in place, and File is then a name in that folder.
	Origin string `json:"-"`
}

// StartAlike reports whether two bots get the same arguments and variables.
func StartAlike(a, b Bot) bool {
	return slices.Equal(a.Args, b.Args) && slices.Equal(slices.Sorted(slices.Values(a.Env)), slices.Sorted(slices.Values(b.Env)))
}
