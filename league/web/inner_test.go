package web

import (
	"context"
	"net/url"
	"regexp"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func TestASlowValueIsSharedAndServedStale(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const cost = 5 * time.Second
		var c cached[int]
		g := newGate()
		expect := func(want int) {
			got, err := c.get(context.Background(), g, func(old int) (int, error) {
				time.Sleep(cost)
				return old + 1, nil
			})
			if got != want || err != nil {
				t.Errorf("got version %d, not %d: %v", got, want, err)
			}
		}
		var visitors sync.WaitGroup
		for range 50 {
			visitors.Go(func() { expect(1) })
		}
		visitors.Wait()
		time.Sleep(cacheFactor*cost - time.Second)
		expect(1)
		time.Sleep(2 * time.Second)
		expect(1) // the next is on its way
		time.Sleep(cost)
		expect(2)
	})
}

func FuzzSlug(f *testing.F) {
	for _, name := range []string{"ada", "ADA", "..", "a/b", "\xff"} {
		f.Add(name, "a_b")
	}
	safe := regexp.MustCompile(`^[a-z0-9_-]{1,40}(\.[0-9a-f]{12})?$`)
	f.Fuzz(func(t *testing.T, a, b string) {
		if a != "" && !safe.MatchString(slug(a)) || a != b && slug(a) == slug(b) {
			t.Errorf("%q and %q become %q and %q", a, b, slug(a), slug(b))
		}
	})
}

func FuzzQuery(f *testing.F) {
	f.Add("size=8&move_time_ms=3000&black=bot&after=3&limit=10&faults=x")
	f.Fuzz(func(t *testing.T, query string) {
		form, _ := url.ParseQuery(query)
		if plan, err := parsePlan(form); err == nil && (plan.Size < 0 || plan.MoveTime < 0) {
			t.Errorf("the plan is %+v", plan)
		}
		if filter, err := parseFilter(form); err == nil && (filter.Limit < 1 || filter.Limit > maxListed || filter.First < 1) {
			t.Errorf("the filter is %+v", filter)
		}
	})
}
