package portfolio

// The positions beside the prices: which have none, and whether the others are worth what the file says.

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// A pricing gathers the quotes that the positions need.
type pricing struct {
	*reading
	instrument.Market
	quotes map[string]quote
	faults map[string]error
}

func (g *reading) price() {
	if g.Market == nil {
		return
	}
	p := pricing{reading: g, Market: instrument.Market{Quotes: map[string]instrument.Quote{}}, quotes: map[string]quote{}, faults: map[string]error{}}
	var sound []*holding
	for _, h := range g.holdings {
		if h.lack == nil && p.quote(h) && !h.rejected {
			sound = append(sound, h)
		}
	}
	for _, h := range sound {
		if p.quotes[p.seriesOf(h.Asset)].unitless && h.stated != nil && !h.Traits().Unfunded && !h.Traits().Money {
			h.sizeByValue()
		}
		_, expired := h.YearsLeft(p.Today)
		switch {
		case p.Today != 0 && expired != nil && !g.strict:
			h.lack = &lack{name: h.label, why: expired}
		case h.notes&volImplied != 0:
			p.implyVol(h)
		}
	}
	refused := len(g.problems) > 0 || !g.SkipUnpriced && len(sound) < len(g.holdings)
	if refused || g.Describe || len(sound) < len(g.holdings) || slices.ContainsFunc(sound, func(h *holding) bool { return h.stated != nil || h.lack != nil }) {
		p.value(slices.DeleteFunc(sound, func(h *holding) bool { return h.lack != nil || h.rejected }), refused)
	}
}

func (p *pricing) seriesOf(name string) string {
	series, _ := p.Reader.Market.seriesOf(name)
	return series
}

// quote gathers those of one position. It notes a series that is missing as the position's lack, and refuses one with a fault.
func (p *pricing) quote(h *holding) bool {
	m := p.Reader.Market
	needed := h.Underlyings(nil)
	if h.FX != "" {
		needed = append(needed, instrument.Underlying{Name: h.FX, Role: instrument.PriceSeries})
	}
	for i, u := range needed {
		if u.Role == instrument.YieldSeries && m.isCurve(u.Name) {
			p.addCurve(u.Name)
			continue
		}
		series, known := m.seriesOf(u.Name)
		if !known {
			if !h.rejected || u.Name != "" && table.CheckName(u.Name) == nil {
				h.lack = &lack{name: u.Name, fx: h.FX != "" && i == len(needed)-1}
			}
			return false
		}
		_, told := p.faults[series]
		if err := p.add(series, u.Role.IsRate()); errors.Is(err, errNoQuote) {
			h.lack = &lack{name: u.Name, why: err}
			return false
		} else if err != nil {
			if h.rejected = true; !told {
				p.reject(h, err)
			}
			return false
		}
	}
	return true
}

func (p *pricing) add(series string, isRate bool) error {
	q, seen := p.quotes[series]
	if !seen && p.faults[series] == nil {
		var err error
		if q, err = p.Reader.Market.quoteOf(series); err != nil {
			p.faults[series] = err
		}
	}
	if err := p.faults[series]; err != nil {
		return err
	}
	q.Absolute = q.Absolute || isRate
	p.quotes[series], p.Quotes[series], p.Today = q, q.Quote, max(p.Today, q.day)
	return nil
}

// addCurve takes the tenors that have quotes. The analysis says what it makes of the others.
func (p *pricing) addCurve(name string) {
	if p.Curves[name] != nil {
		return
	}
	tenors := map[string]float64{}
	for _, t := range p.Reader.Market.curves.Tenors(name) {
		if p.Reader.Market.has[t.Series] && p.add(t.Series, true) == nil {
			tenors[t.Series] = t.Years
		}
	}
	p.Curves = p.Curves.With(name, tenors)
}

func (p *pricing) implyVol(h *holding) {
	fx := 1.0
	if series := p.seriesOf(h.FX); h.FX != "" {
		if fx = p.quotes[series].Price; series != h.FX {
			fx = 1 / fx
		}
	}
	price := p.statedPrice(h, fx)
	vol, ok := instrument.ImpliedVol(h.Position, price, p.Market)
	if h.Vol = vol; ok {
		p.use(h, statement.Price)
		return
	}
	why := h.errNo("vol")
	if price > 0 {
		why = fmt.Errorf("the %s on %s has no vol, and none gives its price of %.6g with the asset at %.6g on %s; give it in a column of that name",
			h.Type, h.Asset, price, p.quotes[p.seriesOf(h.Asset)].Price, p.Today)
	}
	h.lack = &lack{name: h.label, why: why}
}

// value prices the positions. The analysis prices them again, at its own quotes, so a refusal here only joins others.
func (p *pricing) value(holdings []*holding, refused bool) {
	positions := make([]instrument.Position, len(holdings))
	for i, h := range holdings {
		positions[i] = h.Position
	}
	instrument.PriceEach(positions, p.Market, func(i int, priced *instrument.Priced, err error) {
		h := holdings[i]
		if err == nil {
			value := priced.Value
			h.worth, h.gross = &value, priced.Gross()
		} else if _, expired := h.YearsLeft(p.Today); expired != nil && refused && p.Today != 0 {
			p.reject(h, expired)
		}
	})
}

// disagrees tells whether a quantity at our price is too far from the stated value for a day or two's move.
func (h *holding) disagrees() bool {
	const tolerance = 0.05
	if h.stated == nil || h.worth == nil || h.lack != nil || h.Traits().Unfunded {
		return false
	}
	return math.Abs(*h.worth-*h.stated) > tolerance*math.Abs(*h.stated)+0.01 && (*h.stated != 0 || math.Abs(*h.worth) >= 1)
}
