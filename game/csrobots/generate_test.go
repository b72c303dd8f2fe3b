package csrobots

import (
	"reflect"
	"testing"
)

func TestGeneratedScenariosAreFairAndRepeatable(t *testing.T) {
	for seed := range uint64(64) {
		recipe := Recipe{Seed: seed, Robots: 1 + int(seed%maxGeneratedRobots)}
		s, err := Generate(recipe)
		if err != nil {
			t.Fatal(err)
		}
		board, items := s.Files()
		parsed, err := ParseScenario("generated", []byte(board), []byte(items))
		if again, _ := Generate(recipe); err != nil || !reflect.DeepEqual(parsed, again) || len(s.robots) != recipe.Robots {
			t.Fatalf("seed %d is not valid, or not repeatable: %v", seed, err)
		}
		first := NewField(s.board, s.robots[0].At)
		for _, r := range s.robots {
			field := NewField(s.board, r.At)
			for _, p := range s.packages {
				if field.Steps(p.at) != first.Steps(p.at) || field.Steps(p.at) == Unreachable || field.Steps(p.Destination) == Unreachable {
					t.Fatalf("seed %d: robot %d is at a disadvantage for package %d", seed, r.ID, p.ID)
				}
			}
		}
	}
}

func TestBadRecipe(t *testing.T) {
	_, err := Generate(Recipe{Robots: 9})
	if want := "a generated map's number of robots must be from 1 to 8, not 9"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
