package analysis

import (
	"math"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
)

// contractWarnings say what a forecast from a day leaves out of the risk of options: the moves of an implied volatility that has no
// series, and those between an expiry within the horizon and the close of a step that is longer than a day.
func (l *loaded) contractWarnings(c civil.Calendar, horizon int, asOf string) (warnings diag.Warnings) {
	const tolerance = 0.2 // of the time left, so about a tenth of the risk
	today, _ := civil.ParseDate(asOf)
	var still, coarse []string
	for _, held := range l.positions {
		p := instrument.Position(held)
		years, err := p.YearsLeft(today)
		if err != nil { // Pricing reports it.
			continue
		}
		step := c.StepAt(years)
		if p.Traits().ImpliedVol && p.VolSeries == "" && step > horizon {
			still = append(still, p.Name())
		}
		if c.Unit() != civil.Day && p.Traits().Nonlinear && step <= horizon && math.Abs(c.Years(step)-years) > tolerance*years {
			coarse = append(coarse, p.Name())
		}
	}
	if still != nil {
		warnings.Addf(diag.ImpliedVolStill, "the implied volatility of %s stays still, which leaves out vega risk; to move it, name a series under vol_series", suggest.Some(still))
	}
	if coarse != nil {
		warnings.Addf(diag.CoarseSettlement, "an option is settled at the end of a whole %s, which is far from the expiry of %s and may misstate its risk several times over; "+
			"measure it on daily prices", c.Unit(), suggest.Some(coarse))
	}
	return warnings
}
