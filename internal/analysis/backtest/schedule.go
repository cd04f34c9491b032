package backtest

import (
	"slices"
	"sort"
	"time"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/model/vol"
)

// These are the days in a run. A fit that starts from the last one stays at the same local maximum of
// the likelihood, so runs are short. Those that fit many factors are shorter still, to keep tasks short.
const seriesRun, factorRun = 50, 10

// longestRefit is the most days between fits that are kept in one run. Beyond it, each run repeats its fit.
const longestRefit = 50

func (p *Plan) shortestRun() int {
	if p.settings.Approach == risk.SeriesApproach {
		return seriesRun
	}
	return factorRun
}

// warmStarts tells whether a fit may start from the last. Otherwise several runs may need
// the same day's fit, and they agree because each makes it from scratch.
func (p *Plan) warmStarts() bool { return p.settings.Refit < p.shortestRun() }

// RunDays is the days in a run, but for a target's last. Up to longestRefit, a run holds whole periods between fits.
func (p *Plan) RunDays() int {
	if refit := p.settings.Refit; p.warmStarts() {
		return (p.shortestRun() + refit - 1) / refit * refit
	}
	return min(p.settings.Refit, longestRefit)
}

// RunsAtOnce is how many runs a task should hold at least. Those of single series have their fits side by side in vector lanes.
// The runs of many factors do not, as each takes much memory.
func (p *Plan) RunsAtOnce() int64 {
	if p.settings.Approach == risk.SeriesApproach && slices.ContainsFunc(p.models, fit.Spec.UsesLanes) {
		return int64(vol.Lanes)
	}
	return 1
}

// Runs counts the runs of all targets.
func (p *Plan) Runs() int64 { return p.runs }

// Days counts the days of all targets.
func (p *Plan) Days() (days int64) {
	for _, s := range p.targets {
		days += int64(s.days)
	}
	return days
}

// RunTime is roughly how many nanoseconds a run takes on one core. It serves to size tasks.
func (p *Plan) RunTime() float64 {
	const perReturn, perPath, perTable = 100, 2, float64(time.Millisecond) / 2
	t := &p.settings
	fitting, simulating := perReturn*float64(t.Fit.Window), 0.0
	if p.RunsAtOnce() > 1 {
		fitting /= 2
	}
	if t.Approach == SimulationApproach {
		fitting, simulating = fitting+perTable, perPath*float64(t.Paths)*float64(t.Horizon)
	}
	forecast := simulating + fitting/min(max(float64(t.Refit/t.Horizon), 1), 5) // A day without a fit is not free.
	if p.settings.Approach == risk.SeriesApproach {
		forecast *= float64(p.parts())
	} else { // A book costs about as much as a factor.
		forecast *= float64(len(p.series) + len(p.books))
	}
	return forecast * float64(len(p.models)*p.RunDays()) / float64(p.settings.Horizon)
}

// locate gives a run's target, and its days counted from the target's first.
func (p *Plan) locate(run int64) (place, from, to int) {
	place = sort.Search(len(p.targets), func(i int) bool { return p.targets[i].firstRun > run }) - 1
	from = int(run-p.targets[place].firstRun) * p.RunDays()
	return place, from, min(from+p.RunDays(), p.targets[place].days)
}

// firstPeriod is the first day from that one on which a period begins.
func (p *Plan) firstPeriod(from int) int {
	return (from + p.settings.Horizon - 1) / p.settings.Horizon * p.settings.Horizon
}
