package instrument

import (
	"cmp"
	"fmt"
)

// farStrike is the ratio of strike to price, either way, beyond which a strike looks like a slip.
const farStrike = 2

// Doubts points out the first few holdings that look like slips beside their factors' prices.
func Doubts(holdings []Holding) (doubts []string) {
	const most = 5
	for i, h := range holdings {
		if doubt := h.doubt(); doubt != "" {
			doubts = append(doubts, cmp.Or(h.Position.Source, fmt.Sprint("position ", i+1))+": "+doubt)
		}
	}
	if more := len(doubts) - most; more > 1 {
		return append(doubts[:most], fmt.Sprintf("%d more positions have a far-off strike or a yield of 0", more))
	}
	return doubts
}

func (h Holding) doubt() string {
	p := h.Position
	if o, ok := h.pricer.(option); ok && max(o.strike/o.spot, o.spot/o.strike) > farStrike {
		return fmt.Sprintf("the strike of the %s on %s is far off, at %.4g%% of the asset's price; "+
			"a strike is a price in the asset's own currency, not a percentage", p.Type, p.Asset, 100*o.strike/o.spot)
	}
	if p.OnYield() && h.price == 0 {
		return fmt.Sprintf(`the %s is priced at a yield of 0%%, as the price of %s is zero or missing; in a model file, give that factor's "price"`, p.Type, p.Asset)
	}
	return ""
}
