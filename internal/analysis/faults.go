package analysis

import (
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/fit"
)

// A fault in the prices stops only a run that reads its series, in a period that holds its day.

// loadWithin is load for an analysis that uses one period of the prices.
func (in *Input) loadWithin(used market.Period) (*loaded, error) {
	in.confine(used)
	return in.load()
}

// loadEach is loadWithin for an analysis that takes each series on its own. If none is named, those with a fault are left out.
func (in *Input) loadEach(used market.Period) (*loaded, error) {
	if prices := in.confine(used); prices != nil && in.Portfolio == "" && in.Assets == nil {
		in.leftOut = prices.LeaveOutFaulty()
	}
	return in.load()
}

// confine gives nil if the prices cannot be read, which load reports.
func (in *Input) confine(used market.Period) *market.Prices {
	in.used = used
	prices, _ := in.readPrices()
	if prices != nil {
		prices.Confine(used)
	}
	return prices
}

// window is the period that a fit uses.
func (in *Input) window(o fit.Options) market.Period {
	if o.AsOf = in.AsOf; o.Window == 0 {
		o.Window = fit.DefaultWindow
	}
	return fittedPeriod(o)
}

// skipped lists the series that were left out before any fit, under each model.
func (in *Input) skipped(models []fit.Spec) (all []risk.Skipped) {
	for _, left := range in.leftOut {
		for _, model := range models {
			all = append(all, risk.Skipped{Asset: left.Name, Model: model.String(), Reason: left.Reason.Error()})
		}
	}
	return all
}
