package scenario

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario/regress"
	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

const (
	// leastDays is the shortest common history by which one factor follows another.
	leastDays = 20
	// mostLeaders are regressed on one by one. More are first combined into one index.
	mostLeaders = 32
)

// followCalendar is the run's, unless a leader that is not held is quoted less often.
func (p *Portfolio) followCalendar(leaders []shock.Leader) *market.Calendar {
	var unheld []*market.Series
	for _, l := range leaders {
		if l.Place >= len(p.factors) {
			unheld = append(unheld, p.series[l.Place].Series)
		}
	}
	return p.steps.Beside(unheld)
}

// dailyChanges keeps the series' simple returns, or differences, for the next scenario that has the same days.
type dailyChanges struct {
	calendar *market.Calendar
	days     []civil.Date
	known    map[quotedSeries][]float64
}

type quotedSeries struct {
	place int
	shock.Quoting
}

func (p *Portfolio) simpleChanges(place int, q shock.Quoting) []float64 {
	key := quotedSeries{place, q}
	changes, known := p.daily.known[key]
	if !known {
		changes = series{p.daily.calendar.Place(p.series[place].Series), q.Absolute}.changes(p.daily.days, 1)
		for t, change := range changes {
			changes[t] = q.Simple(change)
		}
		p.daily.known[key] = changes
	}
	return changes
}

// A lead is what followers are regressed on: the leaders' daily changes, and their shocks x.
type lead struct {
	changes [][]float64
	x       []float64
}

// follow moves the factors that are still to their conditional expectation given the leaders' moves. Each is regressed
// on the last daily changes that it shares with them, in simple returns if it is a price, the way up that it is held.
func (p *Portfolio) follow(moves []FactorMove, leaders []shock.Leader, warnings *diag.Warnings) error {
	calendar := p.followCalendar(leaders)
	days := calendar.Days[:lastUpTo(calendar.Days, p.AsOf)+1]
	if calendar.Unit() != p.steps.Unit() {
		warnings.Addf(diag.NotDaily, "a shocked series is quoted once a %s, so the others follow by their returns over such steps", calendar.Unit())
	}
	if !slices.Equal(days, p.daily.days) {
		p.daily = dailyChanges{calendar, days, map[quotedSeries][]float64{}}
	}
	var by lead
	for _, l := range leaders {
		by.changes, by.x = append(by.changes, p.simpleChanges(l.Place, l.Quoting)), append(by.x, l.Simple(l.Move))
	}
	led := slices.DeleteFunc(indices(max(len(days)-1, 0)), func(t int) bool { // the rows on which any leader has a change
		return !slices.ContainsFunc(by.changes, func(c []float64) bool { return !math.IsNaN(c[t]) })
	})
	patchy := make([]bool, len(leaders))
	notePatchy := func(rows []int) {
		for k, changes := range by.changes {
			_, n := regress.MeanOn(changes, rows)
			patchy[k] = patchy[k] || 10*n < 9*len(rows)
		}
	}
	if rows := p.lastWindow(led); len(leaders) > mostLeaders && len(rows) >= leastDays {
		notePatchy(rows)
		by, notePatchy = by.combined(rows), func([]int) {}
	}

	var rows []int // of the last follower, which most others share
	var regressors regress.Design
	for i, f := range p.factors {
		m := &moves[i]
		if m.Source != Still {
			continue
		}
		changes := p.simpleChanges(i, f.AsHeld())
		own := p.lastWindow(regress.Present(changes, led))
		if len(own) < leastDays {
			m.Source, m.known = Unknown, 0
			continue
		}
		if err := p.series[i].check(days[own[0]], days[own[len(own)-1]+1]); err != nil {
			return err
		}
		if !slices.Equal(own, rows) {
			rows, regressors = own, regress.NewDesign(by.on(own), by.ridge(own))
			notePatchy(rows)
		}
		betas, explained := regressors.Fit(regress.Centred(changes, rows))
		m.Move, m.Source, m.Explained = f.AsHeld().FromSimple(regress.Dot(betas, by.x)), Followed, explained
	}

	var names []string
	for k, l := range leaders {
		if patchy[k] {
			names = append(names, p.series[l.Place].Name)
		}
	}
	if len(names) > 0 {
		warnings.Addf(diag.PatchyLeader, "%s lacked prices on over a tenth of the days that the others follow by, which weakens the lead", suggest.Some(names))
	}
	return nil
}

func (p *Portfolio) lastWindow(rows []int) []int { return rows[max(0, len(rows)-p.window):] }

// on gives the leaders' centred changes on some rows.
func (l lead) on(rows []int) [][]float64 {
	columns := make([][]float64, len(l.changes))
	for k, changes := range l.changes {
		columns[k] = regress.Centred(changes, rows)
	}
	return columns
}

// ridge is the share by which the leaders' variances grow. With under ten days for each
// of k leaders their correlations are largely noise, which k/days damps.
func (l lead) ridge(rows []int) float64 {
	if k := len(l.x); k > 1 && len(rows) < pointsPerTerm*k {
		return float64(k) / float64(len(rows))
	}
	return 0
}

// combined is the one leader z = X·Σ_XX⁻¹·x, with the shock zᵀz. A follower y that has these rows
// moves by yᵀz, as it would with all the leaders, and no follower needs a matrix of its own.
func (l lead) combined(rows []int) lead {
	var weights []float64
	if columns, ridge := l.on(rows), l.ridge(rows); ridge > 0 {
		weights = regress.RidgeSolve(columns, l.x, ridge)
	} else {
		weights = regress.NewDesign(columns, 0).Solve(l.x)
	}
	index := make([]float64, len(l.changes[0]))
	for k, changes := range l.changes {
		mean, _ := regress.MeanOn(changes, rows)
		for t, change := range changes {
			if !math.IsNaN(change) {
				index[t] += weights[k] * (change - mean)
			}
		}
	}
	z := regress.Centred(index, rows)
	return lead{[][]float64{index}, []float64{regress.Dot(z, z)}}
}

// warnOfWeakLead says when most of the book's risk has little to do with the shocks. The scenario
// stays covered, as a conditional mean is what it asks for.
func (p *Portfolio) warnOfWeakLead(moves []FactorMove, warnings *diag.Warnings) {
	share := p.risk.share(func(i int) float64 {
		if moves[i].Source == Followed {
			return moves[i].Explained
		}
		return 1
	})
	if share < leastCovered {
		warnings.Addf(diag.WeakLead, "the shocks explain only %.0f%% of the positions' risk (by R²), so the loss is an average, "+
			"and the others' own moves could be far larger; shock the largest positions by name", math.Floor(100*share))
	}
}
