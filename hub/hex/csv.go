package hex

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"agon/hub"
	"agon/internal/text"
)

// An Agent is what the course's CSV says of a seat beyond its result.
type Agent struct {
	Name    string // as the user gave it
	LogFile string
}

// Columns returns the names of the course's twelve CSV columns.
func Columns() []string {
	var names []string
	for _, agent := range []string{"agent_1", "agent_2"} {
		for _, suffix := range []string{"", "_won", "_rounds", "_secs", "_err", "_logfile"} {
			names = append(names, agent+suffix)
		}
	}
	return names
}

// Row returns the fields under Columns for a two-seat result, fresh or stored,
// of a game that was played with the given settings.
func Row(result hub.Result, settings Settings, agents [2]Agent) []string {
	var fields []string
	for i, agent := range agents {
		seat := result.Seats[i]
		if len(result.Record) == 0 {
			seat.TimeLeft = settings.clock() // the clocks never started
		}
		won, verdict := "1", "OK"
		if result.Outcome(i) != hub.Win {
			won, verdict = "0", loserVerdict(seat.Fault)
		}
		fields = append(fields, text.Cell(agent.Name), won, strconv.Itoa(seat.Turns),
			fmt.Sprintf("%f", seat.TimeLeft.Seconds()), verdict, text.Cell(agent.LogFile))
	}
	return fields
}

func loserVerdict(fault *hub.Fault) string {
	if fault == nil {
		return "GAME_OVER"
	}
	switch fault.Kind {
	case hub.FaultTimeout:
		return "TIMEOUT"
	case hub.FaultIllegal:
		return "BAD_MOVE"
	case hub.FaultProtocol:
		return "BAD_MSG"
	case hub.FaultStart, hub.FaultDisconnect, hub.FaultLimit:
		return "DISCONNECT"
	}
	return "SERVER"
}

// WriteCSV writes each line's fields, with the comma that ends the course's lines.
func WriteCSV(w io.Writer, lines ...[]string) error {
	out := csv.NewWriter(w)
	for _, fields := range lines {
		if err := out.Write(append(slices.Clip(fields), "")); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
