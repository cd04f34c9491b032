package scenario

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// A candidate is a stretch in the search for the worst.
type candidate struct {
	start              int // among the days searched
	loss               float64
	covered, estimated bool
}

// addWorst adds the n worst separate stretches: the worst of all, then the worst
// that shares no day's move with it, and so on. Only covered stretches count, if there are any.
func (p *Portfolio) addWorst(ctx context.Context, r *Result, n, horizon int) error {
	days := p.steps.FilledFrom(p.calendar)
	for _, t := range p.series[:len(p.factors)] {
		if err := t.check(days[0], days[len(days)-1]); err != nil {
			return err
		}
	}
	all, err := p.replayAll(ctx, days, horizon)
	if err != nil {
		return err
	}
	if len(all) == 0 {
		return diag.Errorf("the prices have %s, too few for a stretch of %d; give a shorter {horizon}", format.Counted(len(days), p.steps.Unit()), horizon)
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.loss, a.loss) })
	ranked := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return !c.covered })
	name := "worst"
	if len(ranked) == 0 {
		ranked, name = all, "stretch"
	}
	r.Warnings = append(r.Warnings, searchWarnings(all, ranked, days, horizon)...)

	taken := make([]bool, len(days)) // the move from day t to the next
	found := 0
	for _, c := range ranked {
		t := c.start
		if found == n || taken[t] || taken[t+horizon-1] {
			continue
		}
		for u := range horizon {
			taken[t+u] = true
		}
		found++
		over := stretch{period: period{days[t], days[t+horizon]}}
		o := Outcome{Name: fmt.Sprintf("%s-%d", name, found), Kind: "worst", From: over.from, To: over.to, Factors: p.replay(len(p.factors), over)}
		if err := cmp.Or(ctx.Err(), p.revalue(&o, nil)); err != nil {
			return err
		}
		r.Scenarios = append(r.Scenarios, o)
	}
	if found < n {
		r.Warnings.Addf(diag.FewStretches, "the prices have room for only %d of the %d separate stretches", found, n)
	}
	return nil
}

// searchWarnings count the stretches that were left out, and those ranked on estimates. Both lists are worst first.
func searchWarnings(all, ranked []candidate, days []civil.Date, horizon int) (warnings diag.Warnings) {
	if i := slices.IndexFunc(all, func(c candidate) bool { return !c.covered }); len(ranked) < len(all) {
		worst, than := all[i], "less"
		if i == 0 {
			than = "more"
		}
		warnings.Addf(diag.NotCovered, "%d of the %d stretches are not covered by history, and were left out of the search; by its estimate the worst of them, "+
			"{replay=%s:%s}, loses %s, which is %s than worst-1", len(all)-len(ranked), len(all), days[worst.start], days[worst.start+horizon],
			format.MoneyFor(max(worst.loss, -worst.loss)).Amount(worst.loss), than)
	}
	estimated, first, last := 0, len(days), 0
	for _, c := range ranked {
		first, last = min(first, c.start), max(last, c.start)
		if c.estimated {
			estimated++
		}
	}
	if estimated > 0 {
		warnings.Addf(diag.EstimatedStretches, "%d of the %d stretches from %s to %s lack the history of a factor, and were ranked on estimates, "+
			"which leave out its own surprises", estimated, len(ranked), days[first], days[last+horizon])
	}
	return warnings
}

// replayAll revalues the book over every stretch of horizon days in which a factor has a move.
func (p *Portfolio) replayAll(ctx context.Context, days []civil.Date, horizon int) (all []candidate, err error) {
	const atOnce = 64 // stretches, which bounds the memory and the wait after a cancellation
	for chunk := range slices.Chunk(indices(max(len(days)-horizon, 0)), atOnce) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first := len(all)
		var stretches [][]FactorMove
		for _, t := range chunk {
			moves := p.replay(len(p.factors), stretch{period: period{days[t], days[t+horizon]}})
			if !allUnknown(moves) {
				stretches = append(stretches, moves)
				all = append(all, candidate{start: t, covered: p.risk.known(moves) >= leastCovered, estimated: slices.ContainsFunc(moves, lacksHistory)})
			}
		}
		for i, pnl := range p.Book.PnL(p.scenarios(stretches...)) {
			all[first+i].loss = -pnl
		}
	}
	return all, nil
}
