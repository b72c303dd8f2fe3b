package hextournament

import (
	"encoding/csv"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/textfile"
)

const maxGames = 1_000_000

var scheduleFormat = textfile.Format{MaxBytes: 64 << 20, MaxLine: 16 << 10}

// A pairing names Black's agent and White's, as the schedule spells them.
type pairing [2]string

func readSchedule(path string) (games []pairing, err error) {
	err = scheduleFormat.Read(path, func(line textfile.Line) error {
		game, isGame, err := parseLine(line.Text)
		if isGame {
			games = append(games, game)
		}
		if len(games) > maxGames {
			return fmt.Errorf("more than the limit of %d games", maxGames)
		}
		return hint.With(err, `a line is "black,white"; see hex-schedule(5)`)
	})
	if err == nil && len(games) == 0 {
		err = &textfile.Error{Name: path, Err: errors.New("the schedule holds no games")}
	}
	return games, err
}

// parseLine takes a spreadsheet's quotes, separators and empty cells. As in the
// course's script, what follows a second comma is ignored.
func parseLine(line string) (game pairing, isGame bool, err error) {
	reader := csv.NewReader(strings.NewReader(line))
	if other := strings.IndexAny(line, ";\t"); other >= 0 && !strings.Contains(line, ",") {
		reader.Comma = rune(line[other])
	}
	reader.LazyQuotes, reader.TrimLeadingSpace = true, true
	fields, err := reader.Read()
	if err != nil {
		return game, false, err
	}
	for i := range min(len(fields), len(game)) {
		game[i] = strings.TrimSpace(fields[i])
	}
	switch {
	case strings.HasPrefix(game[0], "#") || strings.TrimSpace(strings.Join(fields, "")) == "":
		return game, false, nil
	case game[0] == "" || game[1] == "":
		return game, false, fmt.Errorf("%s is not two agents with a comma between them", text.Excerpt(line))
	case !utf8.ValidString(game[0] + "," + game[1]):
		return game, false, fmt.Errorf("%s is not UTF-8: save the file in that encoding", text.Excerpt(line))
	}
	return game, true, nil
}
