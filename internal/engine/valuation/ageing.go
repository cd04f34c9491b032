package valuation

// Instruments age, so a profile has other tables on the days before the horizon.

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/tabulate"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/num/cores"
)

const (
	// Up to so many terms times days, every day has tables of its own. That spares a second lookup on each.
	fewTermDays = 25_000
	// maxProfileDays bounds the profiles times the days on which they are valued.
	maxProfileDays = 2_500_000
	// These bound a plan to 160 MB of tables for the earlier days.
	maxAgedTables = 250_000
	maxAgedPieces = 5_000_000
)

// A snapshot is a profile on one day. On a day between two snapshots, the profile is linear in time.
type snapshot struct {
	day    int
	weight float32
	pieces []kernel.Piece
	table  kernel.Table // laid out by Prepare
}

func tooManyTables(limit int, what string) error {
	return diag.Errorf("valuing the contracts before the horizon takes more than the limit of %s %s; "+
		"use fewer books or horizons, or a shorter {horizon} with {drawdown}", format.Count(limit), what)
}

// planSnapshots chooses the earlier days on which each of the groups' profiles has a table.
func (c *compiler) planSnapshots(ctx context.Context) error {
	sets, terms := c.sets[:c.groupedProfiles()], 0
	for _, set := range sets {
		terms += len(set)
	}
	if len(sets)*c.EarlierValuations() > maxProfileDays {
		return tooManyTables(maxProfileDays, "valuations a path, one for each book, underlying and day")
	}
	exact := c.EarlierDays
	if c.EveryDay && terms*c.horizon <= fewTermDays {
		exact = c.days()[:c.horizon-1]
	}
	if err := c.checkSample(ctx, sets, exact); err != nil {
		return err
	}
	var tables atomic.Int64
	err := cores.Each(ctx, len(sets), func(i int) error {
		if tables.Load() <= maxAgedTables {
			for _, day := range c.snapshotDays(sets[i], exact) {
				c.Profiles[i].aged = append(c.Profiles[i].aged, snapshot{day: day})
			}
			tables.Add(int64(len(c.Profiles[i].aged)))
		}
		return nil
	})
	if err == nil && tables.Load() > maxAgedTables {
		return tooManyTables(maxAgedTables, "tables")
	}
	return err
}

// snapshotDays are those before the horizon on which a profile has a table: the exact ones, and what a drawdown needs between them.
func (c *compiler) snapshotDays(set profileSet, exact []int) []int {
	if set == nil {
		return nil
	}
	days := append(slices.Clone(exact), c.horizon)
	if c.EveryDay {
		days = set.refine(days)
	}
	days = days[:len(days)-1]
	for i, day := range days {
		if !slices.ContainsFunc(set, func(t *profileTerm) bool { return t.liveOn(day) }) {
			return days[:i+1] // It stays empty from here on.
		}
	}
	return days
}

// checkSample refuses a plan whose median profile, in a sample, takes more than its share of a limit. To count all could take a minute.
func (c *compiler) checkSample(ctx context.Context, sets []profileSet, exact []int) error {
	const size, fewTables = 15, 10_000
	if len(sets)*c.EarlierValuations() <= fewTables {
		return nil
	}
	var tables, pieces [size]int
	err := cores.Each(ctx, size, func(k int) error {
		_, place := math.Modf(float64(k+1) * math.Phi) // in step with no order of books or underlyings
		set := sets[int(place*float64(len(sets)))]
		days := c.snapshotDays(set, exact)
		if len(days) == 0 {
			return nil
		}
		day := days[len(days)/2]
		middle, _, err := set.liveOn(day).tabulate(day, c.Unit)
		tables[k], pieces[k] = len(days), len(days)*len(middle.pieces)
		return err
	})
	slices.Sort(tables[:])
	slices.Sort(pieces[:])
	switch {
	case err != nil:
		return err
	case tables[size/2]*len(sets) > maxAgedTables:
		return tooManyTables(maxAgedTables, "tables")
	case pieces[size/2]*len(sets) > maxAgedPieces:
		return tooManyTables(maxAgedPieces, "pieces of tables")
	}
	return nil
}

// refine adds to some days, which end with the horizon, until every other day can be interpolated between them.
func (set profileSet) refine(days []int) (refined []int) {
	horizon := days[len(days)-1]
	days = append(days, 1)
	for _, t := range set {
		if !t.liveOn(horizon) {
			days = append(days, max(t.settlement-1, 1), t.settlement)
		}
	}
	slices.Sort(days)
	days = slices.Compact(days)

	var bisect func(from, to int)
	bisect = func(from, to int) {
		if to-from < 2 || set.liveOn(to).linearInTime(from, to) {
			refined = append(refined, to)
			return
		}
		bisect(from, (from+to)/2)
		bisect((from+to)/2, to)
	}
	refined = []int{1}
	for i, day := range days[1:] {
		bisect(days[i], day)
	}
	return refined
}

// linearInTime tells whether interpolating between the tables of two days errs by less than tabulate.Accuracy
// of the P&L plus that of a large move. It looks at the golden sections, which no schedule of coupons is in step with.
func (set profileSet) linearInTime(from, to int) bool {
	const golden, large = 0.382, 2 // ordinary moves
	if len(set) == 0 || !set[0].tabulated() {
		return true
	}
	early, late, step := newPnL(set, from), newPnL(set, to), int(math.Round(golden*float64(to-from)))
	for _, day := range slices.Compact([]int{to - step, from + step}) {
		f, share := newPnL(set, day), float64(day-from)/float64(to-from)
		scale := max(math.Abs(f.after(-large*f.ordinary)), math.Abs(f.after(large*f.ordinary)), leastScale)
		for _, change := range f.probes() {
			want, got := f.after(change), (1-share)*early.tabulated(change)+share*late.tabulated(change)
			if math.Abs(got-want) > tabulate.Accuracy*(scale+math.Abs(want)) {
				return false
			}
		}
	}
	return true
}

// age tabulates the planned snapshots, each as a plan with that horizon would.
func (c *compiler) age(ctx context.Context) (warnings diag.Warnings, err error) {
	var sets []profileSet
	var snapshots []*snapshot
	for i := range c.Profiles {
		for j := range c.Profiles[i].aged {
			sets, snapshots = append(sets, c.sets[i]), append(snapshots, &c.Profiles[i].aged[j])
		}
	}
	errs := make([]float64, len(snapshots))
	var pieces atomic.Int64
	err = cores.Each(ctx, len(snapshots), func(i int) (err error) {
		if s := snapshots[i]; pieces.Load() <= maxAgedPieces {
			*s, errs[i], err = sets[i].liveOn(s.day).tabulate(s.day, c.Unit)
			pieces.Add(int64(len(s.pieces)))
		}
		return err
	})
	if pieces.Load() > maxAgedPieces {
		err = cmp.Or(ctx.Err(), tooManyTables(maxAgedPieces, "pieces of tables"))
	}
	if i, share := roughest(errs); err == nil && share > 0 {
		warnings.Addf(diag.RoughTable, "the table of its P&L on %s %d is off by up to %.2g of it", c.Calendar.Unit(), snapshots[i].day, share)
		warnings = warnings.About(sets[i][0].priced.Position.Label())
	}
	return warnings, err
}
