package judge

import (
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/cores"
)

// The days that a test reads.
const (
	allDays = iota
	daysWithES
)

// battery lists the tests of one track. Each writes its part of the result, or
// returns what it lacks, which is recorded under its JSON key.
var battery = []struct {
	key string
	run func(*trial, *Result) error
	on  int
}{
	{"kupiec_p", kupiec, allDays},
	{"binomial_p", binomial, allDays},
	{"rolling", rolling, allDays},
	{"independence_p", christoffersen, allDays},
	{"dynamic_quantile", dynamicQuantile, allDays},
	{"acerbi_szekely_z1", acerbiSzekelyZ1, daysWithES},
	{"acerbi_szekely_z2", acerbiSzekelyZ2, daysWithES},
	{"mcneil_frey", mcNeilFrey, daysWithES},
	{"es_p", chooseESTest, daysWithES}, // after the tests that it chooses from
	{"du_escanciano", duEscanciano, allDays},
	{"du_escanciano_conditional", duEscancianoConditional, allDays},
	{"pinball", pinball, allDays},
	{"fz0", fisslerZiegel, daysWithES},
	{"idle_capital", idleCapital, allDays},
}

// All runs every test on each track, and ranks the models of each asset and
// level. But for Best, a track's result depends only on the track and the seed.
// An error is a malformed track, or the context's.
func All(ctx context.Context, tracks []Track, seed uint64) (Report, error) {
	contests, err := group(tracks)
	if err != nil {
		return Report{}, err
	}
	report := Report{Results: make([]Result, len(tracks)), Rankings: make([]Ranking, len(contests))}
	err = cores.Each(ctx, len(tracks)+len(contests), func(i int) error {
		if contest := i - len(tracks); contest >= 0 {
			report.Rankings[contest] = rank(contests[contest], seed)
		} else {
			report.Results[i] = examine(&tracks[i], seed)
		}
		return nil
	})
	if err != nil {
		return Report{}, err
	}
	report.sumUp()
	return report, nil
}

// A contest is an asset and a level, on which models compete.
type contest struct {
	asset string
	level float64
}

// An entry is one model in one contest.
type entry struct {
	contest
	model string
}

// group checks the tracks, and returns those of each contest that has several.
func group(tracks []Track) ([][]*Track, error) {
	var order []contest
	rivals := map[contest][]*Track{}
	seen := map[entry]bool{}
	for i := range tracks {
		t := &tracks[i]
		if err := t.check(); err != nil {
			return nil, fmt.Errorf("%s, %s at %g: %w", t.Asset, t.Model, t.Level, err)
		}
		c := contest{t.Asset, t.Level}
		if seen[entry{c, t.Model}] {
			return nil, fmt.Errorf("%s, %s at %g is given twice; name each model and level once", t.Asset, t.Model, t.Level)
		}
		seen[entry{c, t.Model}] = true
		if rivals[c] == nil {
			order = append(order, c)
		}
		rivals[c] = append(rivals[c], t)
	}
	var contests [][]*Track
	for _, c := range order {
		if len(rivals[c]) > 1 {
			contests = append(contests, rivals[c])
		}
	}
	return contests, nil
}

// examine runs the battery on a checked track.
func examine(track *Track, seed uint64) Result {
	t, n := newTrial(track, seed), len(track.Dates)
	r := Result{
		Asset: t.Asset, Model: t.Model, Level: t.Level, From: t.Dates[0], To: t.Dates[n-1],
		Days: n, FailedFits: t.FailedFits, Exceedances: t.hits, Expected: float64(n) * t.p,
		SkippedTests: map[string]string{},
	}
	trials := [...]*trial{allDays: t, daysWithES: t.withES()}
	r.DaysWithoutES = n - len(trials[daysWithES].Dates)
	for _, test := range battery {
		if err := test.run(trials[test.on], &r); err != nil {
			r.SkippedTests[test.key] = err.Error()
		}
	}
	r.Verdict, r.Passes = verdict(&r)
	r.TooFewDays = r.Passes && r.Expected < leastDue
	return r
}
