package analysis

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/bounded"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/data/table/charset"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// loaded is an [Input] whose files have been read and checked against each other.
type loaded struct {
	*Input
	// positions are the portfolio's, or else equal weights of assets.
	positions   []sim.Position
	assets      []string // nil for a portfolio
	currency    string   // of the portfolio's values, if it says
	givenCurves curve.Specs
	reading     *portfolio.Reading // if the Input describes
	// warnings are about the positions.
	warnings diag.Warnings

	// The rest is empty if the factors come from a model file.
	prices *market.Prices
	quoted *market.Prices   // the prices as read, before any is aligned
	series []*market.Series // those that the positions need
	// absolute is Input.Absolute with the yields and the credit spreads.
	absolute []string
	curves   curve.Specs // without the tenors that the run cannot use
	ofCurves diag.Warnings
	// These are set once the series are aligned.
	calendar   *market.Calendar
	ofCalendar diag.Warnings
}

// load reads the prices and the positions.
func (in *Input) load() (*loaded, error) {
	if len(in.Prices) == 0 {
		return nil, errNoInput("{prices}")
	}
	prices, err := in.readPrices()
	if err != nil {
		return nil, err
	}
	for _, name := range in.Absolute { // A misspelt name would leave its series on log returns.
		if !prices.Has(name) {
			return nil, errNoSeries("{absolute}", name, prices.Names())
		}
	}
	l, err := in.loadPositions(prices.Names(), prices.OtherNames(), func(curves curve.Specs) *portfolio.Market {
		return portfolio.MarketOfPrices(prices, in.AsOf, in.Absolute, curves)
	})
	if err != nil {
		return nil, err
	}
	l.prices, l.quoted = prices, prices
	if l.curves, l.ofCurves, err = l.chooseCurves(nil, l.quotedTenors); err != nil {
		return nil, err
	}
	l.absolute = portfolio.Absolute(in.Absolute, l.positions, l.givenCurves)
	if l.series, err = portfolio.Factors(l.positions, l.curves, prices); err == nil {
		l.noteUnusedAbsolute()
	} else if in.describes && errors.Is(err, instrument.ErrNoRisk) {
		err = nil
	}
	return l, err
}

// loadFor reads the positions for a model file's factors.
func (in *Input) loadFor(model *sim.Model) (*loaded, error) {
	return in.loadPositions(factorNames(model), nil, func(curves curve.Specs) *portfolio.Market { return portfolio.MarketOfModel(model, curves) })
}

func factorNames(model *sim.Model) []string {
	names := make([]string, len(model.Factors))
	for i, factor := range model.Factors {
		names[i] = factor.Name
	}
	return names
}

// loadPositions reads the portfolio, or else holds the series of some names. The others are held only if they are asked for.
func (in *Input) loadPositions(names, others []string, market func(curve.Specs) *portfolio.Market) (l *loaded, err error) {
	l = &loaded{Input: in}
	if l.givenCurves, err = curve.Parse(in.Curves); err != nil {
		return nil, diag.Errorf("{curve}: %w", err)
	}
	if in.Portfolio != "" {
		return l, l.readPortfolio(market(l.givenCurves))
	}
	in.noEffect("{skip-unpriced}", "it is for a {portfolio}")
	if l.assets, err = in.chooseAssets(names, others); err != nil {
		return nil, err
	}
	l.positions = portfolio.EqualWeights(l.assets, in.signedCapital())
	l.warnings.Addf(diag.EqualWeights, "no portfolio was given, so this is for equal weights of %s, worth %s in all",
		format.Counted(len(l.assets), "asset"), format.Number(in.signedCapital()))
	return l, nil
}

func (l *loaded) readPortfolio(market *portfolio.Market) error {
	switch {
	case l.Short:
		return diag.Errorf("{portfolio} gives each position its sign; leave out {short}, and write a short position as a negative amount")
	case l.Assets != nil:
		return diag.Errorf("{portfolio} names the assets itself; leave out {asset} or {portfolio}")
	}
	file, err := portfolio.Reader{
		Options: l.Reader.Options, Capital: l.signedCapital(), Market: market, SkipUnpriced: l.SkipUnpriced || l.describes, Describe: l.describes,
	}.Read(l.Portfolio)
	if err != nil {
		return err
	}
	l.positions, l.currency, l.warnings, l.reading = file.Positions, file.Currency, file.Warnings, file.Reading
	switch {
	case file.Weighted == 0:
		l.noEffect("{capital}", "no position is given as a weight")
	case l.Capital == 0 && file.Weighted < len(file.Positions):
		l.warnings.Addf(diag.MixedSizes, "the portfolio mixes weights with amounts, and its weights are taken as shares of 1; give {capital}")
	}
	return nil
}

// chooseAssets checks the Assets against the names of all series.
func (in *Input) chooseAssets(names, others []string) (assets []string, err error) {
	if in.Assets == nil {
		return names, nil
	}
	known, named := map[string]bool{}, map[string]bool{}
	for _, name := range slices.Concat(names, others) {
		known[name] = true
	}
	for _, asset := range in.Assets {
		asset = strings.TrimSpace(asset)
		if !known[asset] && !known[strings.TrimPrefix(asset, "1/")] {
			return nil, errNoSeries("{asset}", asset, names)
		}
		if named[asset] {
			return nil, diag.Errorf("{asset}: %s is named twice", asset)
		}
		assets, named[asset] = append(assets, asset), true
	}
	if assets == nil {
		return nil, diag.Errorf("{asset}: name at least one series")
	}
	return assets, nil
}

func errNoSeries(option diag.Text, name string, names []string) error {
	return diag.Errorf("%s: there is no series %q; %s", option, name, suggest.Hint(name, names))
}

func (in *Input) signedCapital() float64 {
	if in.Short {
		return -cmp.Or(in.Capital, 1)
	}
	return cmp.Or(in.Capital, 1)
}

// standalone holds the whole capital in each asset, for the analyses that measure series one by one.
// If no asset was named, those that cannot be fitted are left out.
func (l *loaded) standalone() risk.Standalone {
	return risk.Standalone{Assets: l.assets, Value: l.signedCapital(), Skip: l.Assets == nil}
}

// priceWarnings say what looks wrong in the prices that the positions use in some periods.
func (l *loaded) priceWarnings(periods ...market.Period) diag.Warnings {
	return slices.Concat(l.ofCurves, l.ofCalendar, l.yieldWarnings(), market.Warnings(l.series, l.absolute, periods...))
}

// readModelFile gives the model the options' drift, if they have one.
func readModelFile(path string, o fit.Options) (*sim.Model, error) {
	if _, err := o.DriftRule(); err != nil {
		return nil, err
	}
	data, err := bounded.ReadJSON(path)
	if errors.Is(err, os.ErrNotExist) && strings.Contains(path, ",") {
		err = diag.Errorf("%w; to compare several files, give simulate a {fitted} for each", err)
	}
	if err != nil {
		return nil, diag.Errorf("{fitted}: %w", err)
	}
	if !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 { // converting makes two copies
		data = charset.UTF8(data)
	}
	model, err := sim.ParseModel(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, f := range model.Factors {
		if utf8.RuneCountInString(f.Name) > table.MaxName {
			return nil, fmt.Errorf("%s: the name %w", path, table.CheckName(f.Name))
		}
	}
	model.Drift = cmp.Or(o.Drift, model.Drift)
	return model, nil
}
