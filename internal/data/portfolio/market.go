package portfolio

// The series that a file's names stand for.

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/sim"
)

// A Market is the series of the prices or of a model, with their last quotes.
type Market struct {
	names   []string // for a hint
	has     map[string]bool
	curves  curve.Specs
	lacks   string // begins the error of an unknown name
	quoteOf func(name string) (quote, error)

	byKey map[string]string // made on demand; "" if a key fits several series
}

// A quote is a series' last, and its day.
type quote struct {
	instrument.Quote
	day civil.Date
	// unitless says that no quantity can be priced: the price is missing, or was compounded from returns.
	unitless bool
}

// errNoQuote is wrapped by the error of a series that is known, but has no price.
var errNoQuote = errors.New("has no prices")

// MarketOfPrices has the last closes up to a day, or the last of all for 0.
func MarketOfPrices(prices *market.Prices, asOf civil.Date, absolute []string, curves curve.Specs) *Market {
	m := newMarket(prices.Names(), prices.OtherNames(), curves, "the prices have no series")
	m.quoteOf = func(name string) (quote, error) {
		s, err := prices.Series(name)
		if err != nil {
			return quote{}, err
		}
		if asOf != 0 {
			if s.Dates[0] > asOf {
				return quote{}, fmt.Errorf("%s %w up to %s, as they begin on %s", name, errNoQuote, asOf, s.Dates[0])
			}
			s = s.Until(asOf)
		}
		last := len(s.Dates) - 1
		return quote{instrument.Quote{Price: s.Closes[last], Absolute: slices.Contains(absolute, name)}, s.Dates[last], s.Origin.Returns}, nil
	}
	return m
}

// MarketOfModel has the factors' prices. The curves take the place of the model's own of the same name.
func MarketOfModel(model *sim.Model, curves curve.Specs) *Market {
	today, _ := civil.ParseDate(model.AsOf) // Pricing refuses a date that needs it.
	compounded := slices.ContainsFunc(model.Warnings, func(w string) bool { return strings.Contains(w, market.CompoundedLead) })
	quotes, names := map[string]quote{}, []string(nil)
	for _, f := range model.Factors {
		quotes[f.Name], names = quote{instrument.Quote{Price: f.Price, Absolute: f.Absolute}, today, f.Price == 0 || compounded}, append(names, f.Name)
	}
	all := curve.Specs{}
	maps.Copy(all, model.Curves)
	maps.Copy(all, curves)
	m := newMarket(names, nil, all, "the model has no factor")
	m.quoteOf = func(name string) (quote, error) { return quotes[name], nil }
	return m
}

func newMarket(names, others []string, curves curve.Specs, lacks string) *Market {
	m := &Market{names: names, has: map[string]bool{}, curves: curves, lacks: lacks}
	for _, name := range slices.Concat(names, others) {
		m.has[name] = true
	}
	return m
}

// seriesOf gives the series that a name stands for as it is written. "1/NAME" stands for NAME, unless a series has that very name.
func (m *Market) seriesOf(name string) (series string, ok bool) {
	if m == nil || name == "" {
		return "", false
	}
	if m.has[name] {
		return name, true
	}
	series = strings.TrimPrefix(name, "1/")
	return series, m.has[series]
}

// knows tells a series or a curve.
func (m *Market) knows(name string) bool {
	_, ok := m.seriesOf(name)
	return ok || m.isCurve(name)
}

func (m *Market) isCurve(name string) bool { return m != nil && m.curves[name] != nil }

func (m *Market) errUnknown(name string) error {
	name = strings.TrimPrefix(name, "1/")
	return fmt.Errorf("%s %q; %s", m.lacks, name, suggest.Hint(name, m.names))
}

var (
	// usListing is what terminals and data vendors add to an American ticker.
	usListing = regexp.MustCompile(`(?i)( U[SWNQPAR])?( equity| index)$| U[SWNQPAR]$|\.(US|OQ?|N)$|:(xnas|xnys|arcx)$|_US_EQ$|^(NYSE|NASDAQ):`)
	// koreanCode is a listed company's, with the A that brokers put before it.
	koreanCode = regexp.MustCompile(`^A\d{6}$`)
	// tickerInName finds the ticker in "Index Fund (VIIIX)".
	tickerInName = regexp.MustCompile(`\(([A-Z0-9.]{1,8})\)$`)
)

// match gives the series that a name stands for, if need be in another spelling: BRK/B for BRK-B, AAPL UW for AAPL, 5930 for 005930.
func (m *Market) match(name string) (series string, ok bool) {
	if m == nil || name == "" || m.knows(name) {
		return name, m.knows(name)
	}
	if m.byKey == nil {
		m.byKey = map[string]string{}
		for series := range m.has {
			if _, taken := m.byKey[keyOf(series)]; taken {
				m.byKey[keyOf(series)] = ""
			} else {
				m.byKey[keyOf(series)] = series
			}
		}
		delete(m.byKey, "")
	}
	series = m.byKey[keyOf(name)]
	if ticker := tickerInName.FindStringSubmatch(name); ticker != nil && m.has[ticker[1]] {
		series = cmp.Or(series, ticker[1])
	}
	return series, series != ""
}

// keyOf keeps a name's letters and digits, and the signs that tell one listing from another, as in BAC+A.
func keyOf(name string) string {
	if strings.HasPrefix(name, "1/") || strings.HasPrefix(name, "/") { // an inverse, or a future
		return name
	}
	key := strings.Map(func(r rune) rune {
		if strings.ContainsRune("^'*.-/_", r) || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, usListing.ReplaceAllString(norm.NFKC.String(name), ""))
	if koreanCode.MatchString(key) {
		key = key[1:]
	}
	return strings.TrimLeft(key, "0")
}
