package portfolio

// The positions that have no prices, and their share of the portfolio.

import (
	"fmt"
	"math"
	"strings"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// A lack is why a position cannot be priced.
type lack struct {
	name string // of the series that is missing, or else of the position
	fx   bool   // that series is its exchange rate
	why  error  // nil if the series is just unknown
}

// explain is slow among many series, as it looks for the nearest name.
func (g *reading) explain(h *holding) error {
	if h.lack.why != nil {
		return h.lack.why
	}
	err := g.Market.errUnknown(h.lack.name)
	if h.lack.fx {
		return fmt.Errorf("the fx of %s: %w", h.subject(), err)
	}
	return h.ExplainMissing(err, g.Market.curves, func(name string) bool { _, ok := g.Market.seriesOf(name); return ok })
}

type unpriced struct {
	*reading
	holdings []*holding
	firsts   []*holding // of each name
}

func (g *reading) unpriced() unpriced {
	u, seen := unpriced{reading: g}, map[string]bool{}
	for _, h := range g.holdings {
		if h.lack != nil {
			if u.holdings = append(u.holdings, h); !seen[h.lack.name] {
				u.firsts, seen[h.lack.name] = append(u.firsts, h), true
			}
		}
	}
	return u
}

// grossOf is a position's size in money: at our prices, or else by what the file says.
func (g *reading) grossOf(h *holding) (gross float64, known bool) {
	price, priced := g.number(h.Row, statement.Price)
	notional, _ := g.number(h.Row, statement.Notional)
	switch {
	case h.worth != nil:
		return h.gross, true
	case h.Traits().Unfunded:
		return math.Abs(notional), notional != 0
	case h.stated != nil:
		return math.Abs(*h.stated), true
	case h.Quantity == 0:
		return math.Abs(h.Value), true
	}
	return math.Abs(h.Quantity * price), priced && h.Type == "" && h.class != statement.Debt
}

// share reads "3 of the 40 positions, with 1.20% of the gross value (4,500)". Where a value is unknown the weights may tell.
func (u unpriced) share() string {
	all := u.reading.holdings
	count := fmt.Sprintf("%s of %s", format.Count(len(u.holdings)), format.Counted(len(all), "position"))
	weightOf := func(h *holding) (float64, bool) {
		weight, ok := u.number(h.Row, statement.Weight)
		return math.Abs(weight), ok
	}
	for i, sizeOf := range []func(*holding) (float64, bool){u.grossOf, weightOf} {
		lacking, whole, known := 0.0, 0.0, true
		for _, h := range all {
			size, ok := sizeOf(h)
			if whole, known = whole+size, known && (ok || h.rejected); h.lack != nil {
				lacking += size
			}
		}
		switch {
		case !known || !(whole > 0) || math.IsInf(whole, 0):
		case i == 0:
			return fmt.Sprintf("%s, %s of the gross value (%s of %s)", count, format.Percent(lacking/whole), format.Number(lacking), format.Number(whole))
		default:
			return fmt.Sprintf("%s, %s of the weights", count, format.Percent(lacking/whole))
		}
	}
	return fmt.Sprintf("%s, %.3g%% by number and of unknown value", count, 100*float64(len(u.holdings))/float64(len(all)))
}

// refusal gives the first few a line each, with its cure, and names the others.
func (u unpriced) refusal(path string) error {
	const mostExplained, mostNamed = 10, 1000
	if len(u.holdings) == 0 {
		return nil
	}
	cure := diag.Text("{skip-unpriced} goes on without")
	if len(u.holdings) == len(u.reading.holdings) {
		cure = "there are no prices for"
	}
	if h := u.firsts[0]; len(u.firsts) == 1 {
		return h.Errorf("%w; %s %s", u.explain(h), cure, u.share())
	}
	text, args := "%s has positions that cannot be priced; %s %s:", []any{path, cure, u.share()}
	var others []string
	for i, h := range u.firsts {
		if i < mostExplained {
			text, args = text+"\n    line %d: %w", append(args, h.Line, u.explain(h))
		} else if len(others) < mostNamed {
			others = append(others, fmt.Sprintf("%.40s", h.lack.name))
		}
	}
	if others != nil {
		text, args = text+"\n    and %d more: %s", append(args, len(u.firsts)-mostExplained, strings.Join(others, ", "))
	}
	return diag.Errorf(text, args...)
}

// warnings say what was left out, or for a description what would be.
func (u unpriced) warnings(path string, describing bool) diag.Warnings {
	if len(u.holdings) == 0 {
		return nil
	}
	var names []string
	for _, h := range u.firsts {
		names = append(names, h.lack.name)
	}
	w := diag.Warnf(diag.UnpricedAssets, "{skip-unpriced} left out %s, whose risk is not counted: %s", u.share(), diag.ListNames(names))
	if describing {
		w = diag.Warnf(diag.UnpricedAssets, "%s cannot be priced: %s; other commands say why, and refuse them unless {skip-unpriced} is given", u.share(), diag.ListNames(names))
	}
	return diag.Warnings{w.About(path)}
}
