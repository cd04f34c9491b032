package valuation

import (
	"errors"
	"math"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument"
)

// An Item is one position's P&L, as the sum of its terms. Most positions have only the first.
type Item struct {
	Line
	ItemTerm
	More []ItemTerm `json:"More,omitempty"`
}

// An ItemTerm is Amount times one part, plus a profile if it names one.
// The parts of a portfolio's P&L are the rows of gains before the groups', and then the profiles.
type ItemTerm struct {
	Part    int32   `json:"Part,omitempty"`
	Amount  float64 `json:"Amount,omitempty"`
	Profile int     `json:"Curve,omitempty"` // counts Profiles from 1; 0 is none
}

func (it *Item) terms() []ItemTerm { return append([]ItemTerm{it.ItemTerm}, it.More...) }

// A Line is a position's entry in a result. It converts to sim.Contribution.
type Line struct {
	Asset string  `json:"asset"`
	Book  string  `json:"book"`
	Type  string  `json:"type,omitempty"`
	Label string  `json:"label,omitempty"`
	Value float64 `json:"value"`
	ES    float64 `json:"es"` // 0 in a plan
	ID    string  `json:"id,omitempty"`
}

// Parts counts the parts of the portfolio's P&L. The first are the factors' sums of returns.
func (p *Portfolio) Parts() int { return p.linearRows() + len(p.Profiles) }

// itemise lists the positions. A term that shares a profile with others gets one of its own too.
func (c *compiler) itemise(book instrument.Book, all terms) []Item {
	items := make([]Item, len(book))
	for i := range book {
		position := &book[i].Position
		items[i].Line = Line{ID: position.ID, Asset: position.Asset, Book: position.Book, Type: position.Type, Value: book[i].Value}
		if label := position.Label(); label != position.Asset {
			items[i].Label = label
		}
	}
	for _, t := range all.linear {
		if it := &items[t.position]; it.Amount == 0 {
			it.Part, it.Amount = c.row(t.input), t.amount
		} else {
			it.More = append(it.More, ItemTerm{Part: c.row(t.input), Amount: t.amount})
		}
	}

	profiles := map[*profileTerm]int{}
	for i, set := range c.sets {
		if len(set) == 1 && c.Profiles[i].Row == c.finalRow(set[0]) {
			profiles[set[0]] = i + 1
		}
	}
	for _, t := range all.profiles {
		if profiles[t] == 0 {
			c.addProfile(profileSet{t}, c.finalRow(t))
			profiles[t] = len(c.Profiles)
		}
		items[t.position].addProfile(profiles[t])
	}
	for _, t := range all.formulas {
		if t.flows != nil || t.liveOn(c.horizon) {
			c.addFormula([]*profileTerm{t})
			items[t.position].addProfile(len(c.Profiles))
		}
	}
	return items
}

func (it *Item) addProfile(number int) {
	if it.Profile == 0 {
		it.Profile = number
	} else {
		it.More = append(it.More, ItemTerm{Profile: number})
	}
}

// CheckItems refuses an item that does not fit the portfolio.
func (p *Portfolio) CheckItems(items []Item) error {
	for _, it := range items {
		for _, t := range it.terms() {
			if !kernel.HasRow(t.Part, p.linearRows()) || !kernel.HasRow(t.Profile, len(p.Profiles)+1) || !(math.Abs(t.Amount) < 1e40) {
				return errors.New("a position names a missing row or P&L profile, or is too large")
			}
		}
	}
	return nil
}

// ItemLoss is a position's loss in money, given the value of each part. It is linear in the parts, so their means give its mean.
func (p *Portfolio) ItemLoss(it Item, parts []float64) (loss float64) {
	for _, t := range it.terms() {
		loss -= t.Amount * parts[t.Part]
		if t.Profile > 0 {
			loss -= p.Unit * float64(p.Profiles[t.Profile-1].Weight) * parts[p.linearRows()+t.Profile-1]
		}
	}
	return loss
}
