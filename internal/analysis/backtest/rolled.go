package backtest

// On each past day the contracts are entered anew. Their time left is today's, and their strikes and vols follow that day's market.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// A reference is a series that one of a position's terms follows through the past.
type reference struct {
	position int
	series   *market.Series
	inverse  bool
	against  float64 // the series' close that the position's own term is set against
}

// ratio is the series on a day over today's, as the position names it.
func (r reference) ratio(day civil.Date) float64 {
	ratio := r.series.CloseOn(day) / r.against
	if r.inverse {
		return 1 / ratio
	}
	return ratio
}

// A strike follows its asset's price.
type strike struct {
	reference
	instrument.Traits
}

// Restruck tells whether any position's terms on past days depend on Fit.AsOf.
func (o Options) Restruck() bool {
	return slices.ContainsFunc(o.Positions, func(p sim.Position) bool {
		return instrument.Position(p).Traits().Restrike != nil || p.MaturityDate != ""
	})
}

// findReferences lists the strikes and the vols. It refuses a contract that has expired by today.
func (b *pastPortfolio) findReferences() error {
	named := make(map[string]*market.Series, len(b.series))
	for _, s := range b.series {
		named[s.Name] = s
	}
	b.today = cmp.Or(b.settings.StrikeDate, fit.LastDate(b.series))
	find := func(position int, name, term string) (reference, error) {
		s := cmp.Or(named[name], named[strings.TrimPrefix(name, "1/")])
		switch {
		case s == nil || term == "strike" && b.settings.absolute(s): // Pricing refuses the first, and no ratio suits the second.
			return reference{}, nil
		case b.today < s.Dates[0] || s.CloseOn(b.today) <= 0:
			return reference{}, diag.Errorf("%s has no price above 0 on %s to set a %s against; choose another {as-of}", s.Name, b.today, term)
		}
		return reference{position, s, s.Name != name, s.CloseOn(b.today)}, nil
	}
	for i, held := range b.settings.Positions {
		p := instrument.Position(held)
		if _, err := p.YearsLeft(b.today); err != nil {
			return fmt.Errorf("%s: %w", cmp.Or(p.Source, p.Name()), err)
		}
		if p.Traits().Restrike == nil {
			continue
		}
		asset, ofAsset := find(i, p.Asset, "strike")
		vol, ofVol := find(i, p.VolSeries, "vol")
		if err := cmp.Or(ofAsset, ofVol); err != nil {
			return err
		}
		if asset.series != nil {
			b.strikes = append(b.strikes, strike{asset, p.Traits()})
		}
		if vol.series != nil {
			b.vols = append(b.vols, vol)
		}
	}
	return nil
}

// rollWarnings say how the contracts are entered on past days.
func (b *pastPortfolio) rollWarnings() (warnings diag.Warnings) {
	var notes []string
	for _, s := range b.strikes {
		if !slices.Contains(notes, s.RestrikeNote) {
			notes = append(notes, s.RestrikeNote)
			warnings.Addf(diag.RolledOptions, "on each past day %s as on %s ({as-of})", s.RestrikeNote, b.today)
		}
	}
	if b.dated() {
		warnings.Addf(diag.RolledOptions, "on each past day a contract whose maturity is a date has the time that it has left on %s; {as-of} sets that day", b.today)
	}
	return append(warnings, b.staleWarnings()...)
}

// staleWarnings name the series that had ended long before today, as terms are set against their last close.
func (b *pastPortfolio) staleWarnings() (warnings diag.Warnings) {
	references, seen := slices.Clone(b.vols), map[string]bool{}
	for _, s := range b.strikes {
		references = append(references, s.reference)
	}
	for _, r := range references {
		if s := r.series; !seen[s.Name] {
			last := market.Returns{PriceDate: s.Dates[countBefore(s.Dates, b.today+1)-1]}
			seen[s.Name], warnings = true, append(warnings, fit.StaleWarnings(last, b.today).About(s.Name)...)
		}
	}
	return warnings
}

func (b *pastPortfolio) dated() bool {
	return slices.ContainsFunc(b.settings.Positions, func(p sim.Position) bool { return p.MaturityDate != "" })
}

// positions are those held on the eve of a day.
func (b *pastPortfolio) positions(day int) []sim.Position {
	positions, eve := b.settings.Positions, b.eve(day)
	if len(b.strikes) == 0 && !b.dated() {
		return positions
	}
	positions = slices.Clone(positions)
	for i, p := range positions {
		positions[i] = sim.Position(instrument.Position(p).Earlier(b.today - eve))
	}
	for _, s := range b.strikes {
		positions[s.position] = sim.Position(s.Restrike(instrument.Position(positions[s.position]), s.ratio(eve)))
	}
	for _, v := range b.vols {
		positions[v.position].Vol = min(positions[v.position].Vol*v.ratio(eve), instrument.HighestVol)
	}
	return positions
}
