package csrobots

import (
	"reflect"
	"testing"
)

// roundTrip returns a line as it is written after being read, or "" if it is refused.
func roundTrip[T Command | Update | Robot | []Package](parse func(string) (T, error), encode func(T) string) func(string) string {
	return func(line string) string {
		message, err := parse(line)
		if err != nil {
			return ""
		}
		return encode(message)
	}
}

var (
	commandTrip  = roundTrip(ParseCommand, EncodeCommand)
	updateTrip   = roundTrip(ParseUpdate, EncodeUpdate)
	packagesTrip = roundTrip(ParsePackages, EncodePackages)
	robotTrip    = roundTrip(ParseRobot, EncodeRobot)
)

func TestMessages(t *testing.T) {
	tests := []struct {
		trip    func(string) string
		exact   []string
		lenient map[string]string
		refused []string
	}{
		{commandTrip, []string{"1 move n", "200 pick 17 89", "-8 move s", "57 drop 11", "1 drop", "0 pick"},
			map[string]string{" 1  drop \r": "1 drop"},
			[]string{"", "1", "move n", "1 move", "1 move x", "1 move n n", "1 fly n", "1.5 drop", "1 pick a", "1 pick -1", "1 pick 1,2"}},
		{updateTrip, []string{"[]", "[#1,w;#2,p 0;#2,d 1]", "[#1,r 1 c 2;#2,e;#2,k]"},
			map[string]string{"#0,r 1 c 0;#1,r 2 c 0": "[#0,r 1 c 0;#1,r 2 c 0]", "": "[]", "[ #1, n; ]\r": "[#1,n]"},
			[]string{"[#1]", "[1,n]", "[#1,x]", "[#1,p]", "[#1,r 1 2]", "[#1,n", "[#-1,n]"}},
		{packagesTrip, []string{"[]", "[13,0,1,5;17,2,0,7]"}, nil, []string{"[1,2,3]", "[1,2,3,x]", "[#0,n]"}},
		{robotTrip, []string{"1 200 1000"}, nil, []string{"1 200", "1 200 -3"}},
	}
	for _, test := range tests {
		want := make(map[string]string)
		for _, line := range test.exact {
			want[line] = line + "\n"
		}
		for line, tidy := range test.lenient {
			want[line] = tidy + "\n"
		}
		for _, line := range test.refused {
			want[line] = ""
		}
		for line := range want {
			if got := test.trip(line); got != want[line] {
				t.Errorf("%q became %q, want %q", line, got, want[line])
			}
		}
	}
}

func TestOrderOfFields(t *testing.T) {
	packages, _ := ParsePackages("[13,0,1,5]")
	if want := []Package{{ID: 13, Weight: 5, Destination: Point{Row: 0, Col: 1}}}; !reflect.DeepEqual(packages, want) {
		t.Errorf("got %v, want %v", packages, want)
	}
	if got := EncodeMap(scenario(t, pondMap, pondItems).Map()); got != "4 3\n"+pondMap {
		t.Errorf("the map is sent as %q", got)
	}
}

func FuzzMessages(f *testing.F) {
	for _, line := range []string{"1 move n", "2 pick 1 2", "[#1,r 1 c 2;#2,p 0]", "[13,0,1,5]", "1 200 1000"} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		for _, trip := range []func(string) string{commandTrip, updateTrip, packagesTrip, robotTrip} {
			if once := trip(line); once != "" && trip(once) != once {
				t.Fatalf("%q became %q, then %q", line, once, trip(once))
			}
		}
	})
}

func FuzzSetup(f *testing.F) {
	f.Add([]byte("smart\n4 3\n" + pondMap))
	f.Fuzz(func(t *testing.T, data []byte) {
		if strategy, m, err := DecodeSetup(data); err == nil {
			if _, again, err := DecodeSetup(EncodeSetup(strategy, m)); err != nil || !reflect.DeepEqual(m, again) {
				t.Fatalf("the map changed when sent again: %v", err)
			}
		}
	})
}

func FuzzView(f *testing.F) {
	f.Add(new(ViewEncoder).Encode(View{Rivals: []Sighting{{ID: 1}}, Piles: []Pile{{Packages: []Package{{ID: 3}}}}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		var view, again View
		if view.Decode(data) == nil {
			if err := again.Decode(new(ViewEncoder).Encode(view)); err != nil || !reflect.DeepEqual(view, again) {
				t.Fatalf("%v came back as %v, %v", view, again, err)
			}
		}
	})
}
