package csrobots

import "testing"

// These tests each change one table, as docs/csrobots.md describes.

func TestNewCell(t *testing.T) {
	terrains['>'] = traits{name: "a conveyor", effect: func(g *Game, r *robot) { g.advance(r, East) }}
	t.Cleanup(func() { terrains['>'] = traits{} })
	s := scenario(t, "@>>.|....", "robot 0 1 9 @ (0,0)")
	play(t, begin(s), "1 move e => [#0,e;#0,e;#0,e]")
	if got := NewField(s.Map(), Point{0, 0}).Steps(Point{0, 3}); got != 5 {
		t.Errorf("the way round the conveyor is %d steps, want 5", got)
	}
}

func TestNewCommand(t *testing.T) {
	actions["dash"] = action{oneDirection, func(g *Game, r *robot, c Command) { g.move(r, c); g.move(r, c) }}
	t.Cleanup(func() { delete(actions, "dash") })
	play(t, begin(scenario(t, "@..", "robot 0 1 9 @ (0,0)")), "1 dash e => [#0,e;#0,e]")
}

func TestNewKindOfRobot(t *testing.T) {
	kinds["racer"] = kind{stride: 3, sight: 9}
	t.Cleanup(func() { delete(kinds, "racer") })
	g := begin(scenario(t, "@.~.|....", "racer 0 1 9 @ (0,0)|robot 1 1 9 @ (1,0)"))
	play(t, g, "1 move e|1 move e => [#0,e;#0,e;#0,k;#1,e]")
}

func TestLimitedSight(t *testing.T) {
	usual := kinds["robot"]
	kinds["robot"] = kind{stride: 1, sight: 2}
	t.Cleanup(func() { kinds["robot"] = usual })
	g := begin(scenario(t, "@....", "robot 0 1 9 @ (0,0)|robot 1 1 9 @ (0,4)"))
	if got := EncodeUpdate(g.Appearances(0)); got != "[#0,r 0 c 0]\n" {
		t.Errorf("the first update is %s", got)
	}
	play(t, g, "1 drop|1 move w => []")
	play(t, g, "1 drop|1 move w => [#1,r 0 c 2]")
	play(t, g, "1 drop|1 move w => [#1,w]")
}
