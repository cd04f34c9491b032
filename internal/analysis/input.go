package analysis

import (
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
)

// Input names the prices and the positions. Every request has one.
type Input struct {
	// Prices are files or folders. The Reader's table options apply to the portfolio and the limits too.
	Prices []string
	Reader market.Reader
	// Absolute names the series that change by differences. Yields and credit spreads always do.
	Absolute []string
	// Curves name yield curves, each as NAME=SERIES,SERIES….
	Curves []string
	// AsOf is the last day of data to use; 0 is the last date of the series used.
	AsOf civil.Date
	// Calendar names the series whose quote days are the run's; "" is those of the series used.
	Calendar string

	// Portfolio is a file of positions. Without one the Assets are held, or all series if Assets is nil.
	Portfolio string
	Assets    []string
	// Capital is the money that weights are shares of; 0 is 1.
	Capital float64
	// SkipUnpriced leaves out the portfolio's positions that have no prices.
	SkipUnpriced bool
	// Short holds the Assets short.
	Short bool

	// NoEffect, if not nil, is told of each option that this analysis has no use for,
	// whether or not it was set. Only the caller knows if the user asked for it.
	NoEffect func(diag.Warning)

	// The prices are read once, as a pipe cannot be read again.
	prices    *market.Prices
	pricesErr error
	leftOut   []market.Refusal
	// used is the period of the prices that the analysis uses, and history what it needs of a curve in it.
	used    market.Period
	history historyUse
	// keepsCurves says that the result holds the curves, even without a portfolio.
	keepsCurves bool
	// describes says that the result shows how the portfolio was read.
	describes bool
}

// SeriesNamedByFiles lists the series that take their names from their files' names.
// It is empty if the prices cannot be read, which the analysis will report.
func (in *Input) SeriesNamedByFiles() []string {
	prices, err := in.readPrices()
	if err != nil {
		return nil
	}
	return prices.NamesFromFiles()
}

func (in *Input) readPrices() (*market.Prices, error) {
	if in.Reader.Percent && !in.Reader.Returns {
		return nil, diag.Errorf("{percent} is for returns; add {returns}, or leave it out")
	}
	if in.prices == nil && in.pricesErr == nil {
		in.prices, in.pricesErr = in.Reader.Read(in.Prices...)
	}
	return in.prices, in.pricesErr
}

func (in *Input) noEffect(option, reason diag.Text) {
	if in.NoEffect != nil {
		in.NoEffect(diag.Warnf(diag.NoEffect, "%s has no effect: %s", option, reason))
	}
}

// errNoInput is the error of a request that has none of the options that it reads from.
func errNoInput(options diag.Text) error {
	return diag.Errorf("give %s; for a sample to try, run: coordinator init sample", options)
}
