package overlay

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

const (
	// CrisisYear is the returns fitted when a crisis has too few of its own.
	CrisisYear = 250
	// fewestForVolatility is the returns that a crisis's volatility is measured on, at the least.
	fewestForVolatility = 20
	// quietDays is the longest, in calendar days, that a series may be without a quote before a crisis ends.
	quietDays = 10
)

// A Calibration is the crisis that a model was fitted to.
type Calibration struct {
	Name string `json:"name"`
	From string `json:"from"`
	To   string `json:"to"`
	// Estimated names the factors that have no history then.
	Estimated []string `json:"estimated,omitempty"`
}

// A Crisis is an episode to calibrate to.
type Crisis struct {
	scenario.Episode
	// Ends may give a series, by name, a later last day: that of its first close to meet a crash in New York.
	Ends map[string]civil.Date
}

// A crisisWindow is the returns to fit, of which the last ones give the crisis's volatility.
type crisisWindow struct {
	market.Returns
	days int
}

// Calibrate fits the model to a past crisis, for a stressed VaR, and gives it the prices of o.AsOf.
//
// A crisis with too few returns for a fit is fitted on the year that ends with it, and
// scaled to its own volatility. Each volatility model starts at that volatility, however calm
// the last day was. A factor with no history then is estimated: see fillIn.
// The model holds the warnings too, as sentences.
func Calibrate(ctx context.Context, series []*market.Series, crisis Crisis, o fit.Options) (*sim.Model, *Calibration, diag.Warnings, error) {
	today := cmp.Or(o.AsOf, fit.LastDate(series))
	if crisis.To > today {
		return nil, nil, nil, diag.Errorf("{calibrate}: the crisis ends on %s, after the as-of date, %s; choose an earlier one, or give later prices", crisis.To, today)
	}
	o.Static = true // The correlations too are the whole crisis's.
	record := &Calibration{Name: crisis.Name, From: crisis.From.String(), To: crisis.To.String()}
	var places []int
	var seen []*market.Series
	var windows []crisisWindow
	for i, s := range series {
		own := crisis.Episode
		own.To = max(own.To, crisis.Ends[s.Name])
		if next, _ := slices.BinarySearch(s.Dates, own.To); o.Calendar.Unit() != civil.Day && next < len(s.Dates) && s.Dates[next] <= today &&
			float64(s.Dates[next]-own.To) <= quietDays+365*o.Calendar.Years(1) {
			own.To = s.Dates[next] // The step in which the crisis ends belongs to it.
		}
		switch w, ok, err := windowOf(s, own, o); {
		case err != nil:
			return nil, nil, nil, err
		case ok:
			places, seen, windows = append(places, i), append(seen, s), append(windows, w)
		default:
			record.Estimated = append(record.Estimated, s.Name)
		}
	}
	if seen == nil {
		return nil, nil, nil, diag.Errorf("{calibrate}: no series has prices through %s to %s, with the %d returns up to its end that a fit needs; "+
			"give older prices, or choose another crisis", crisis.From, crisis.To, fit.MinReturns)
	}
	if record.Estimated != nil {
		o.NeedsCorrelations = "{calibrate} with series that missed the crisis"
	}
	ofCrisis := o.Among(seen)
	if record.Estimated != nil && o.Copula != copula.Historical { // Its correlations will be put into today's, which must have the same form.
		ofCrisis.Form = withoutCommonFactors(o).FormFor(len(series))
	}
	m, warnings, err := fitCrisis(ctx, seen, windows, crisis.Episode, ofCrisis)
	if err != nil {
		return nil, nil, nil, err
	}
	o.AsOf, m.AsOf = today, today.String()
	stale, err := reprice(m, seen, o)
	if err != nil {
		return nil, nil, nil, err
	}
	warnings = append(warnings, stale...)
	if record.Estimated != nil {
		if m, warnings, err = fillIn(ctx, m, warnings, windows, places, series, o); err != nil {
			return nil, nil, nil, err
		}
	}
	m.Warnings = warnings.Strings()
	return m, record, warnings, nil
}

// windowOf reports false if the series has no history of the crisis.
func windowOf(s *market.Series, crisis scenario.Episode, o fit.Options) (w crisisWindow, ok bool, err error) {
	// Differences refuse no price, so only a lack of history fails.
	all, lack := s.Returns(market.Window{AsOf: crisis.To, Absolute: true, Gaps: o.Gaps})
	before, _ := slices.BinarySearch(all.Dates, crisis.From+1)
	days := len(all.Dates) - before
	if lack != nil || days == 0 || len(all.Dates) < fit.MinReturns || crisis.To-all.PriceDate > quietDays {
		return w, false, nil //nolint:nilerr // the factor is estimated instead
	}
	o.AsOf, o.Window = crisis.To, days
	if days < fit.MinReturns {
		o.Window = CrisisYear
	}
	r, err := o.History(s)
	return newCrisisWindow(r, crisis), true, err
}

func newCrisisWindow(r market.Returns, crisis scenario.Episode) crisisWindow {
	before, _ := slices.BinarySearch(r.Dates, crisis.From+1)
	return crisisWindow{r, max(len(r.Dates)-before, fewestForVolatility)}
}

func (w crisisWindow) volatility(mean float64) float64 {
	return fit.Volatility(w.Values[len(w.Values)-w.days:], mean)
}

func fitCrisis(ctx context.Context, series []*market.Series, windows []crisisWindow, crisis scenario.Episode, o fit.Options) (*sim.Model, diag.Warnings, error) {
	returns := make([]market.Returns, len(windows))
	for i, w := range windows {
		returns[i] = w.Returns
	}
	m, warnings, err := o.ModelOn(ctx, series, returns, func(f *sim.Factor, r market.Returns) {
		moveVolatility(f, fit.Volatility(r.Values, f.Mean), newCrisisWindow(r, crisis).volatility(f.Mean))
		if f.Phi != 0 {
			f.Last = f.Mean // The crisis's last day is not yesterday.
		}
	})
	if err != nil {
		return nil, nil, err
	}
	if i := slices.IndexFunc(windows, func(w crisisWindow) bool { return w.days < len(w.Values) }); i >= 0 {
		warnings.Addf(diag.ShortCrisis, "the crisis has under the %d returns that a fit needs, so the distributions, volatility models and correlations come from "+
			"the %d that end with it, and the volatilities from the last %d", fit.MinReturns, len(windows[i].Values), windows[i].days)
	}
	return m, warnings, nil
}

// moveVolatility rescales a factor from its window's volatility, from, to another, which holds from the first day on.
func moveVolatility(f *sim.Factor, from, to float64) {
	if from > 0 && to != from {
		scaleVolatility(f, to/from)
	}
	if f.Filter != nil && f.Filter.Kind != "constant" {
		f.Filter.Params["sigma"] = to
	}
}

// reprice gives each factor its last close up to o.AsOf.
func reprice(m *sim.Model, series []*market.Series, o fit.Options) (diag.Warnings, error) {
	var grouped diag.Grouper
	for i, s := range series {
		f := &m.Factors[i]
		last, err := s.Returns(market.Window{AsOf: o.AsOf, Size: 1, Absolute: f.Absolute})
		if err != nil {
			return nil, err
		}
		f.Price = last.Price
		grouped.Add(s.Name, fit.StaleWarnings(last, o.AsOf)...)
	}
	return grouped.Warnings(), nil
}

// fillIn extends the crisis's model, whose factors are at these places among the series,
// to the series that have no history of it. They keep today's fit and correlations, as far as those suit
// the crisis's, and their volatility rises by the median multiple of the others.
func fillIn(ctx context.Context, crisis *sim.Model, ofCrisis diag.Warnings, windows []crisisWindow, places []int, series []*market.Series, o fit.Options) (*sim.Model, diag.Warnings, error) {
	recent, err := o.Histories(series)
	if err != nil {
		return nil, nil, err
	}
	m, ofToday, err := withoutCommonFactors(o).ModelOn(ctx, series, recent, nil)
	if err != nil {
		return nil, nil, err
	}
	ofCrisis = append(ofCrisis, dropCommonFactors(crisis, "{calibrate} must estimate some series")...)
	var multiples []float64
	for k, i := range places {
		if now := fit.Volatility(recent[i].Values, m.Factors[i].Mean); now > 0 {
			multiples = append(multiples, windows[k].volatility(crisis.Factors[k].Mean)/now)
		}
		m.Factors[i] = crisis.Factors[k]
	}
	multiple := median(multiples)
	var grouped diag.Grouper
	for i := range m.Factors {
		if f := &m.Factors[i]; !slices.Contains(places, i) {
			now := fit.Volatility(recent[i].Values, f.Mean)
			moveVolatility(f, now, multiple*now)
			f.Fit.From, f.Fit.To = "", "" // the result states the crisis's dates
			grouped.Add(f.Name, diag.Warnf(diag.MissedCrisis, "it has no history of the crisis, so it keeps today's distribution and correlations, "+
				"with its volatility multiplied by %.3g, the median of the other factors", multiple))
		}
	}
	if family := copulaOf(m); !family.Correlated {
		return nil, nil, diag.Errorf("{calibrate}: the %s copula replays the crisis's days, which %d of the %d factors lack; use {copula=t}",
			family.Kind, len(series)-len(places), len(series))
	}
	warnings := slices.Concat(grouped.Warnings(), ofCrisis)
	for _, w := range ofToday {
		ofOneReplaced := func(f sim.Factor) bool { return w.Subject == f.Name && w.Likewise == "" }
		if !slices.ContainsFunc(crisis.Factors, ofOneReplaced) {
			warnings.Addf(w.Code, "in today's fit, which serves the factors that missed the crisis: %s", w)
		}
	}
	if crisis.Copula != nil {
		m.Copula.Nu, m.Copula.Params = crisis.Copula.Nu, crisis.Copula.Params
		var linked copula.Spec
		linked, err = copula.Spec(*m.Copula).Embed(ctx, places, copula.Spec(*crisis.Copula))
		*m.Copula = sim.Copula(linked)
	}
	return m, warnings, err
}

func withoutCommonFactors(o fit.Options) fit.Options {
	o.CommonFactors = "0"
	return o
}

// median is 1 for no multiples.
func median(multiples []float64) float64 {
	n := len(multiples)
	if n == 0 {
		return 1
	}
	slices.Sort(multiples)
	return (multiples[(n-1)/2] + multiples[n/2]) / 2
}
