package fit

import (
	"cmp"
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/market"
)

// The values of Options that are left zero.
const (
	DefaultModel  = "tsgarch-stable"
	DefaultWindow = 1000
)

// MinReturns is the shortest history that is fitted.
const MinReturns = 100

// Options choose the model and the data that it is fitted to.
type Options struct {
	Model string // as ParseSpec reads it
	Dependence
	// AsOf is the last day of data to use; 0 is the last date of any of the series.
	AsOf market.Date
	// Window is how many of each series' last returns to fit.
	Window int
	// Absolute names the series that change by differences, not by log returns.
	// It may name others than those being fitted.
	Absolute []string
	Gaps     market.Gaps
	// MaxMove clips a day's log return about its mean; 0 is 1. An absolute factor's
	// clip comes from its own history.
	MaxMove float64
}

func (o Options) withDefaults() Options {
	o.Model = cmp.Or(o.Model, DefaultModel)
	o.Window = cmp.Or(o.Window, DefaultWindow)
	return o
}

// Check refuses unknown names, and numbers out of range.
func (o Options) Check() error {
	o = o.withDefaults()
	if _, err := ParseSpec(o.Model); err != nil {
		return err
	}
	switch {
	case o.Window < MinReturns:
		return fmt.Errorf("--window is %d; a fit needs at least %d returns", o.Window, MinReturns)
	case !(o.MaxMove >= 0) || math.IsInf(o.MaxMove, 0):
		return fmt.Errorf("--max-move is %v; it must be a number above 0", o.MaxMove)
	}
	return cmp.Or(o.Gaps.Check(), o.Dependence.check())
}
