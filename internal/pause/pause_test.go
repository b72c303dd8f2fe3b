package pause

import (
	"testing"
	"time"
)

func TestStopsCountWholeAndLoadOnlySoFar(t *testing.T) {
	const long = 800 * time.Millisecond
	then := time.Now().Add(-time.Hour)
	at := func(from, waited time.Duration) gap { return gap{then.Add(from), then.Add(from + long), waited} }
	for name, c := range map[string]struct {
		gaps []gap
		want time.Duration
	}{
		"a stop":               {[]gap{at(0, 0)}, long},
		"two stops":            {[]gap{at(0, 0), at(time.Second, 0)}, 2 * long},
		"a stop just before":   {[]gap{at(-long, 0)}, long},
		"an earlier stop":      {[]gap{at(-time.Second, 0)}, 0},
		"waiting for a core":   {[]gap{at(0, long-beat), at(time.Second, long-beat)}, maxWaited},
		"a stop and then load": {[]gap{at(0, 0), at(time.Second, long-beat)}, long + maxWaited},
	} {
		watch.gaps = c.gaps
		if got := Since(then); got != c.want {
			t.Errorf("%s: %v is excused, want %v", name, got, c.want)
		}
	}
}
