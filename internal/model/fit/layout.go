package fit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/common"
)

const (
	// mostZerosInGroup is the share of zero returns above which a series keeps its own distribution, and so its atom at zero.
	mostZerosInGroup = 1.0 / 3
	// fewestResiduals is under MinReturns, as a member loses the days on which its group is closed.
	fewestResiduals = MinReturns * 3 / 4
)

// A layout says which series share common factors.
type layout struct {
	series     []*market.Series
	specs      []Spec
	classes    []class
	window     int       // the most returns that any series has
	sds        []float64 // of the series' windows
	negligible []bool    // by series
}

// A class is the series of one model that may share factors.
type class struct {
	places    []int // in order of name
	structure common.Structure
	names     []string // of its factors
}

// A part is the returns of one row of a simulation: a common factor, a residual or a whole series.
type part struct {
	market.Returns
	spec     Spec
	place    int // of its series; −1 for a common factor
	residual bool
}

// label names the part in messages.
func (p part) label() string {
	if p.residual {
		return "the residual of " + p.Name
	}
	return p.Name
}

func (p part) whole() bool { return p.place >= 0 && !p.residual }

// until keeps the last returns up to a day.
func (p part) until(day civil.Date, window int) part {
	end, _ := slices.BinarySearch(p.Dates, day+1)
	from := max(0, end-window)
	p.Dates, p.Values = p.Dates[from:end], p.Values[from:end]
	return p
}

// commonFactors is how many factors were asked for, or common.Auto.
func (d Dependence) commonFactors() (int, error) {
	switch {
	case d.Textbook:
		return 0, nil
	case d.CommonFactors == "" || d.CommonFactors == "auto":
		return common.Auto, nil
	}
	count, err := strconv.Atoi(d.CommonFactors)
	if err == nil && (count < 0 || count > maxCommonFactors) {
		err = strconv.ErrRange
	}
	return count, err
}

// findLayout chooses the common factors from the windows alone. It has no classes if there are none.
func (o Options) findLayout(ctx context.Context, specs []Spec, series []*market.Series, windows []market.Returns) (*layout, error) {
	l := &layout{series: series, specs: specs}
	count, _ := o.commonFactors() // Check reports an error.
	byModel := map[string][]int{}
	for _, w := range windows {
		l.window, l.sds = max(l.window, len(w.Values)), append(l.sds, Volatility(w.Values, average(w.Values)))
	}
	l.negligible = o.findNegligible(series, windows, l.sds)
	for i, w := range windows {
		if count != 0 && !l.negligible[i] && specs[i].mayShare(w.Values) {
			byModel[specs[i].String()] = append(byModel[specs[i].String()], i)
		}
	}
	taken := map[string]bool{}
	for _, s := range series {
		taken[s.Name] = true
	}
	number := 0
	for _, model := range slices.Sorted(maps.Keys(byModel)) {
		c, err := l.findClass(ctx, byModel[model], windows, common.Options{Count: count, FullMatrix: o.Form == FullMatrix})
		if err != nil {
			return nil, err
		}
		for len(c.names) < len(c.structure.Factors) {
			if number++; !taken[fmt.Sprint("common ", number)] {
				c.names = append(c.names, fmt.Sprint("common ", number))
			}
		}
		if len(c.structure.Factors)+len(c.structure.Spans) > 0 {
			l.classes = append(l.classes, c)
		}
	}
	return l, nil
}

// mayShare tells whether a series with these returns can be split into common factors and a residual.
// Under an autoregression, one that follows its own past must keep it.
func (s Spec) mayShare(returns []float64) bool {
	return s.GARCH() && moves(returns) && zeroShare(returns) <= mostZerosInGroup && (!s.Autoregressive || autocorrelation(returns) == 0)
}

// findClass leaves out the series that would have too few residuals for a fit.
func (l *layout) findClass(ctx context.Context, places []int, windows []market.Returns, o common.Options) (c class, err error) {
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(l.series[a].Name, l.series[b].Name) })
	for len(places) > 1 {
		c = class{places: places}
		var residuals []common.Series
		if c.structure, residuals, err = common.Find(ctx, l.spanned(c, windows), o); err != nil {
			return c, err
		}
		places = nil
		for k, r := range residuals {
			if len(r.Values) >= fewestResiduals || c.exact(k) {
				places = append(places, c.places[k])
			}
		}
		if len(places) == len(c.places) {
			return c, nil
		}
	}
	return class{}, nil
}

// exact tells whether the class's k-th series has no residual.
func (c class) exact(k int) bool {
	return slices.ContainsFunc(c.structure.Spans, func(s common.Span) bool { return s.Series == k && s.Exact })
}

// spanned gives each return of a class its start: the last quote before it, or the last return if that is later.
func (l *layout) spanned(c class, returns []market.Returns) []common.Series {
	series := make([]common.Series, len(c.places))
	for k, i := range c.places {
		r, quotes := returns[i], l.series[i].Dates
		series[k] = common.Series{Starts: make([]civil.Date, len(r.Dates)), Dates: r.Dates, Values: r.Values, Absolute: r.Absolute}
		next, _ := slices.BinarySearch(quotes, r.Dates[0])
		for t, day := range r.Dates {
			for next < len(quotes) && quotes[next] < day {
				next++
			}
			series[k].Starts[t] = quotes[next-1]
			if t > 0 {
				series[k].Starts[t] = max(quotes[next-1], r.Dates[t-1])
			}
		}
	}
	return series
}

// loadings has each member's, by the name of the factor or series that it loads on. Other series have nil.
func (l *layout) loadings() []map[string]float64 {
	all := make([]map[string]float64, len(l.series))
	set := func(i int, name string, loading float64) {
		if all[i] == nil {
			all[i] = map[string]float64{}
		}
		all[i][name] = loading
	}
	for _, c := range l.classes {
		for _, span := range c.structure.Spans {
			for k, leg := range span.Legs {
				set(c.places[span.Series], l.series[c.places[leg]].Name, span.Loadings[k])
			}
		}
		for number, f := range c.structure.Factors {
			for k, member := range f.Members {
				set(c.places[member], c.names[number], f.Loadings[k])
			}
		}
	}
	return all
}

// split turns the series' returns, of any period, into the rows of their copula: the common factors, and then
// each series or its residual.
func (l *layout) split(ctx context.Context, returns []market.Returns) (parts []part) {
	own, loadings := make([]part, len(returns)), l.loadings()
	for i, r := range returns {
		own[i] = part{Returns: r, spec: l.specs[i], place: i}
	}
	for _, c := range l.classes {
		factors, residuals := c.structure.Split(ctx, l.spanned(c, returns))
		for k, f := range factors {
			parts = append(parts, part{market.Returns{Name: c.names[k], Dates: f.Dates, Values: f.Values, Absolute: f.Absolute}, l.specs[c.places[0]], -1, false})
		}
		for k, i := range c.places {
			if r := residuals[k]; loadings[i] != nil {
				own[i] = part{market.Returns{Name: returns[i].Name, Dates: r.Dates, Values: r.Values, Absolute: r.Absolute}, l.specs[i], i, true}
			}
		}
	}
	return append(parts, slices.DeleteFunc(own, func(p part) bool { return len(p.Values) == 0 })...)
}
