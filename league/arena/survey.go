package arena

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/sandbox"
	"agon/league/internal/guard"
)

// probeTime bounds one run of the probe.
const probeTime = time.Minute

// A Survey is the best kind of seat that this machine allows, and what the
// trials of its guards showed.
type Survey struct {
	// NoMachine is why seats cannot have machines of their own, or nil if they can.
	NoMachine error
	Findings  []guard.Finding

	kind sandbox.Spec // with only what all seats have in common
}

// Surveyed tries the guards the first time that it is called.
func Surveyed() Survey { return survey() }

var survey = sync.OnceValue(func() Survey {
	a, err := Open()
	if err != nil {
		return Survey{NoMachine: err, Findings: guard.Untried(err)}
	}
	defer a.Close()
	cgroup, noCgroup := sandbox.DelegatedCgroup()
	var s Survey
	for _, kind := range []sandbox.Spec{{Machine: true}, {}, {Off: sandbox.Off{Supervisor: true}}} {
		s.kind, s.kind.Cgroup = kind, cgroup
		if s.Findings, err = a.tryGuards(s.kind); err != nil && cgroup != "" {
			s.kind, noCgroup = kind, err
			s.Findings, err = a.tryGuards(s.kind)
		}
		if err == nil {
			break
		}
		s.NoMachine = cmp.Or(s.NoMachine, err)
	}
	if err != nil {
		// Games will fail in the same way, rather than go unguarded.
		s.kind, s.Findings = sandbox.Spec{}, guard.Untried(err)
	}
	for i, f := range s.Findings {
		if f.Guard == guard.Cgroup && f.Breach != "" && noCgroup != nil {
			s.Findings[i].Breach = noCgroup.Error()
		}
	}
	return s
})

func (a *Arena) tryGuards(kind sandbox.Spec) ([]guard.Finding, error) {
	probe := occupant{cores: sandbox.Cores()[:1]}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	// Another uid can run only a copy of a file that is closed to it.
	if info, err := os.Stat(self); err == nil && a.group != nil && (info.Mode()&0o005 != 0o005 || !kind.Machine && !OthersReach(filepath.Dir(self))) {
		hash, err := a.Cache.AddBot(self)
		if err != nil {
			return nil, err
		}
		dir, err := a.Cache.Unpacked(context.Background(), hash)
		if err != nil {
			return nil, err
		}
		self = filepath.Join(dir, filepath.Base(self))
	}
	return guard.Try(func(t guard.Trial) (hub.SeatResult, error) {
		probe.read, probe.limits = []string{self}, t.Limits
		if t.Read != "" {
			probe.read = append(probe.read, t.Read)
		}
		plan, release, err := a.enclose(kind, probe)
		if err != nil {
			return hub.SeatResult{}, err
		}
		defer release()
		plan.Path, plan.Args, plan.Sandbox.Hosts = self, append([]string{self}, t.Args...), []string{t.Host}
		return match.Run(context.Background(), plan, probeTime, a.Options)
	}, a.dir.Name())
}

// held lists the guards that hold.
func (s Survey) held() (guards []hub.Guard) {
	for _, f := range s.Findings {
		if f.Breach == "" {
			guards = append(guards, f.Guard)
		}
	}
	return guards
}

// Warnings says which guards do not hold on this machine, for printing once.
func Warnings() []string {
	s := survey()
	var missing []string
	for _, f := range s.Findings {
		if f.Breach != "" && !f.Optional {
			missing = append(missing, string(f.Guard))
		}
	}
	if len(missing) == 0 {
		return nil
	}
	warning := "warning: these guards do not hold here: " + strings.Join(missing, ", ")
	if s.NoMachine != nil {
		warning += fmt.Sprintf(" (bots share this machine: %v)", s.NoMachine)
	}
	return []string{warning + "; agon doctor says how to get them"}
}
