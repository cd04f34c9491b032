package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/sim"
)

// An Outline is enough of a distribution of losses to draw it. Its fields' names are stored.
type Outline struct {
	Edges, Shares []float64         // of a histogram's bins
	Loss, Beyond  []float64         // Beyond is the probability that its Loss is exceeded
	Fan           map[int][]float64 // by horizon, the quantiles at fanLevels
	Drawdown      *Outline
}

var fanLevels = []float64{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99}

// OutlineOf covers all but the outer thousandths, and every VaR and ES of the result.
// Its tail goes on until ten paths are left, or weighted paths that are worth as many.
func OutlineOf(d *sim.Distribution, r *sim.Result) Outline {
	paths := float64(r.Paths)
	if r.Importance != nil {
		paths *= max(1, r.Importance.Gain)
	}
	o := outline(d, r.Risk, paths)
	o.Fan = map[int][]float64{}
	for _, h := range r.Horizons {
		at := d.At(h.Horizon)
		for _, level := range fanLevels {
			o.Fan[h.Horizon] = append(o.Fan[h.Horizon], at.VaR(level))
		}
	}
	if r.Drawdown != nil {
		o.Drawdown = new(outline(d.Drawdown(), r.Drawdown.Risk, float64(r.Paths)))
	}
	return o
}

func outline(d *sim.Distribution, risks []sim.Risk, paths float64) (o Outline) {
	const bins, fewestPaths, step = 80, 10, 0.9
	low, high := d.VaR(0.001), d.VaR(0.999)
	for _, at := range risks {
		low, high = min(low, at.VaR), max(high, at.ES)
	}
	margin := cmp.Or((high-low)/25, math.Abs(high)/25, 1)
	low, high = low-margin, high+margin
	for i := range bins + 1 {
		if o.Edges = append(o.Edges, low+(high-low)*float64(i)/bins); i > 0 {
			o.Shares = append(o.Shares, d.CDF(o.Edges[i])-d.CDF(o.Edges[i-1]))
		}
	}
	for p := 0.5; p*paths >= fewestPaths; p *= step {
		o.Loss, o.Beyond = append(o.Loss, d.VaR(1-p)), append(o.Beyond, p)
	}
	return o
}

func (o Outline) drawdown() Outline { return *cmp.Or(o.Drawdown, &Outline{}) }

func (o Outline) histogram(top sim.Risk, money text.Money) page.Chart {
	names := riskNames(top.Level)
	c := page.Chart{
		Title: "How often each loss occurs", Caption: "The bars beyond the VaR are red. The rarest gains and losses lie outside the picture.",
		X: page.Axis{Label: lossLabel}, Y: page.Axis{Label: "Share of paths", Unit: page.Percent},
		Marks: []page.Mark{
			{Label: names[0] + ": " + money.Amount(top.VaR), At: top.VaR},
			{Label: names[1] + ": " + money.Amount(top.ES), At: top.ES, Colour: page.Red},
		},
	}
	if len(o.Shares) > 0 && len(o.Edges) == len(o.Shares)+1 {
		cut, _ := slices.BinarySearch(o.Edges[:len(o.Shares)], top.VaR)
		c.Y.Max = 1.25 * slices.Max(o.Shares) // room for the labels
		c.Series = []page.Series{
			{Shape: page.Histogram, X: o.Edges[:cut+1], Y: o.Shares[:cut]},
			{Shape: page.Histogram, X: o.Edges[cut:], Y: o.Shares[cut:], Colour: page.Red},
		}
	}
	return c
}

// curves are the tail and a dot at each VaR. There are none of too few paths.
func (o Outline) curves(name, dotsName string, line, dots page.Colour, risks []sim.Risk) []page.Series {
	if o.Loss == nil {
		return nil
	}
	levels := page.Series{Name: dotsName, Shape: page.Points, Colour: dots}
	for _, r := range risks {
		levels.X, levels.Y = append(levels.X, r.VaR), append(levels.Y, 1-r.Level)
	}
	return []page.Series{{Name: name, Colour: line, X: o.Loss, Y: o.Beyond}, levels}
}

func tailChart(title, caption string, series ...page.Series) page.Chart {
	return page.Chart{
		Title: title, Caption: caption, Series: series,
		X: page.Axis{Label: "Loss"}, Y: page.Axis{Label: "Chance of losing more (log scale)", Unit: page.Percent, Log: true},
	}
}

func (s simulation) tailCaption() string {
	if s.Importance != nil {
		return "The flatter the curve, the heavier the tail. Weighted paths carry it far beyond the reach of as many plain ones."
	}
	return "The flatter the curve, the heavier the tail. Its far end rests on as few as ten paths."
}

func (s simulation) tailChart(top sim.Risk) page.Chart {
	c := tailChart("The tail", s.tailCaption(), s.Outline.curves("", "VaR at each level", page.Blue, page.Orange, s.Risk)...)
	c.Marks = []page.Mark{{Label: "VaR", At: top.VaR}, {Label: "ES", At: top.ES, Colour: page.Red}}
	return c
}
