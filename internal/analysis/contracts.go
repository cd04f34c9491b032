package analysis

// What a forecast leaves out of the risk of contracts.

import (
	"math"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
)

// A forecast is from the day asOf. It values the positions after earliest steps of its calendar, and last after horizon.
type forecast struct {
	civil.Calendar
	asOf, approach    string
	earliest, horizon int
}

// A heldContract is a position in a forecast.
type heldContract struct {
	instrument.Position
	instrument.Traits
	forecast
	years  float64 // to its end; 0 if it has none
	ending int     // the step at which it is settled
}

// contractChecks each have a warning, whose format takes the names of the positions that it applies to.
var contractChecks = []struct {
	code    diag.Code
	format  string
	applies func(c heldContract) bool
}{
	{
		diag.ImpliedVolStill, "the implied volatility of %s stays still, which leaves out vega risk; to move it, name a series under vol_series",
		func(c heldContract) bool { return c.ImpliedVol && c.VolSeries == "" && c.ending > c.earliest },
	},
	{
		diag.NotRolled, "%s ends within the horizon and is not rolled, so it has no risk from then on; a future without a maturity goes on",
		func(c heldContract) bool { return c.DeltaOne && c.years > 0 && c.ending < c.horizon },
	},
	{
		diag.LaterFixings, "the horizon is over a tenth of the life of %s, whose floating leg pays today's rate meanwhile, which understates its risk; use a shorter {horizon}",
		func(c heldContract) bool { // Under delta-normal nothing ages, which errs the other way and has its own warning.
			return c.Floating && c.approach != risk.DeltaNormalApproach && c.horizon > 1 && c.ending < 10*c.horizon
		},
	},
	{
		diag.CoarseSettlement, "an option is settled at the end of a whole step, which is far from the expiry of %s and may misstate its risk several times over; measure it on daily prices",
		func(c heldContract) bool {
			const tolerance = 0.2 // of the time left, so about a tenth of the risk
			return c.Nonlinear && c.Unit() != civil.Day && c.ending <= c.horizon && math.Abs(c.Years(c.ending)-c.years) > tolerance*c.years
		},
	},
}

func (l *loaded) contractWarnings(f forecast) (warnings diag.Warnings) {
	today, _ := civil.ParseDate(f.asOf)
	names := make([][]string, len(contractChecks))
	for _, held := range l.positions {
		p := instrument.Position(held)
		years, err := p.YearsLeft(today)
		if err != nil { // Pricing reports it.
			continue
		}
		contract := heldContract{p, p.Traits(), f, years, f.StepAt(years)}
		for i, check := range contractChecks {
			if check.applies(contract) {
				names[i] = append(names[i], p.Name())
			}
		}
	}
	for i, check := range contractChecks {
		if names[i] != nil {
			warnings.Addf(check.code, check.format, suggest.Some(names[i]))
		}
	}
	return warnings
}
