package arena

import (
	"path/filepath"

	"agon/league/internal/team"
	"agon/league/internal/toolchain"
)

// withRecord adds what agon collect learned of a bot, if it made its folder.
func withRecord(bot Bot) Bot {
	if record, collected, _ := team.Read(bot.Origin); collected {
		bot.ID, bot.FullName = record.ID, record.Name
		bot.Interpreters, bot.Unfit = record.Interpreters, record.Failure(bot.Origin)
		if record.File != "" && exists(filepath.Join(bot.Origin, record.File)) {
			bot.Env = append(bot.Env, "AGON_BOT_FILE="+record.File)
		}
	}
	return bot
}

// interpreters returns the folders and the variables with which a bot finds
// the interpreters that this machine's user has, outside the system's folders.
func interpreters(bot Bot) (read, env []string) {
	tools := toolchain.Find(bot.Interpreters...)
	if len(tools.Bin) == 0 {
		return nil, nil
	}
	return tools.Read, []string{tools.Variable()}
}
