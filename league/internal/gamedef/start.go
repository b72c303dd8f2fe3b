package gamedef

import "agon/league/internal/setup"

// MaxConfig is the size in bytes of the largest configuration file of a bot's
// own that is kept. A larger one gives way to the template.
const MaxConfig = 64 << 10

// A Start is how the bot in one seat is started.
type Start struct {
	Args []string // after the program's name and a house bot's own
	Env  []string
	// Config is to be written in the bot's working folder as ConfigName, in
	// place of any file of that name, unless ConfigName is "".
	ConfigName string
	Config     []byte
}

// Start fills in the launch for one seat. A house bot is always started as its
// course lays down. Own returns a file of the bot's own, or nil if it has none
// of that name; unless the tournament has a template of its own, such a file is
// kept and pointed at the seat.
func (g Game) Start(s setup.Settings, house bool, at setup.Seating, own func(name string) []byte) Start {
	launch, start := s.Launch, Start{}
	if house {
		launch = g.Defaults.Launch
		if g.HouseEnv != nil {
			start.Env = g.HouseEnv(s)
		}
	}
	if g.GameID != nil {
		at.ID = g.GameID(s)
	}
	args, config := launch.Fill(at)
	start.Args, start.ConfigName, start.Config = args, launch.ConfigName, []byte(config)
	if g.OwnConfig != nil && launch.ConfigName != "" && launch.Config == g.Defaults.Config {
		if file := own(launch.ConfigName); len(file) > 0 && len(file) <= MaxConfig {
			start.Config = g.OwnConfig(file, at)
		}
	}
	return start
}
