package hex

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"agon/hub"
)

func TestRowOfAStoredResult(t *testing.T) {
	for _, test := range []struct {
		result hub.Result
		want   string
	}{
		{
			hub.Result{Record: []byte("{}"), Seats: []hub.SeatResult{
				{Place: 1, Turns: 6, TimeLeft: 1500 * time.Millisecond},
				{Score: 1, Turns: 6, TimeLeft: 2 * time.Microsecond},
			}},
			"7,a,0,6,1.500000,GAME_OVER,a.log,b,1,6,0.000002,OK,b.log,\n",
		},
		{
			hub.Result{Seats: []hub.SeatResult{{}, {Fault: &hub.Fault{Kind: hub.FaultStart}}}},
			"7,a,1,0,300.000000,OK,a.log,b,0,0,300.000000,DISCONNECT,b.log,\n",
		},
	} {
		stored, _ := json.Marshal(test.result)
		var result hub.Result
		if err := json.Unmarshal(stored, &result); err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		row := Row(result, Defaults(), [2]Agent{{"a", "a.log"}, {"b", "b.log"}})
		if err := WriteCSV(&got, append([]string{"7"}, row...)); err != nil || got.String() != test.want {
			t.Errorf("got %q, %v, want %q", &got, err, test.want)
		}
	}
}
