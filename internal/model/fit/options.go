package fit

import (
	"cmp"
	"math"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/sim"
)

// The values of Options that are left zero.
const (
	DefaultModel  = "gjr-gpd"
	DefaultWindow = 1000
	DefaultDrift  = drift.FirstDay
)

// MinReturns is the shortest history that is fitted.
const MinReturns = 100

// Options choose the model and the data that it is fitted to. A backtest's plan stores them as JSON.
type Options struct {
	Model string `json:"Model"` // as ParseSpec reads it
	// ModelFor gives some series other models, each entry as PATTERN=MODEL.
	ModelFor []string `json:"ModelFor,omitempty"`
	// Drift is the rule for the mean over a horizon, as drift.Parse reads it.
	Drift string `json:"Drift,omitempty"`
	// Autoregressive gives each mean an AR(1) term.
	Autoregressive bool `json:"Autoregressive,omitempty"`
	Dependence
	// AsOf is the last day of data to use; 0 is the last date of any of the series.
	AsOf civil.Date `json:"AsOf"`
	// Calendar is that of the series.
	Calendar civil.Calendar `json:"Calendar,omitzero"`
	// Window is how many of each series' last returns to fit.
	Window int `json:"Window"`
	// Absolute names the series that change by differences, not by log returns.
	// It may name others than those being fitted.
	Absolute []string    `json:"Absolute"`
	Gaps     market.Gaps `json:"Gaps"`
	// Curves are those that positions may name. A model keeps each whose series are all among its own.
	Curves curve.Specs `json:"Curves,omitempty"`
	// Positions, if given, keep the series that are negligible in them from shaping the others' common factors and correlation dynamics.
	Positions []sim.Position `json:"-"`
	// MaxMove clips a day's log return about its mean; 0 is 1. An absolute factor's
	// clip comes from its own history.
	MaxMove float64 `json:"MaxMove"`
	// Tail is the share of the window in each tail of an extreme-value distribution, and
	// Block the days in a block of gev. 0 is the distribution's own default.
	Tail  float64 `json:"Tail"`
	Block int     `json:"Block"`
	// Lambda is the decay of the ewma model and correlation; 0 is vol.DefaultLambda.
	Lambda float64 `json:"Lambda"`
	// KeepWorst is how many of the lowest standardised residuals of all history, and of the highest, stay
	// in the distribution's sample however old they are. Model and Options.Marginal use it.
	KeepWorst int `json:"KeepWorst"`
	// Assess adds standard errors, information criteria and tests to each factor's record.
	Assess bool `json:"Assess"`
}

// Spec reads a model's name, and gives the model o's settings.
func (o Options) Spec(model string) (Spec, error) {
	s, err := ParseSpec(model)
	return o.configure(s), err
}

func (o Options) configure(s Spec) Spec {
	s.Lambda, s.Autoregressive = o.Lambda, o.Autoregressive
	s.DistributionOptions = dist.FitOptions{Tail: o.Tail, Block: o.Block, Assess: o.Assess}
	return s
}

// DriftRule reads Drift.
func (o Options) DriftRule() (drift.Rule, error) {
	rule, err := drift.Parse(o.withDefaults().Drift, o.Calendar)
	if err != nil {
		return rule, diag.Errorf("{drift=%.40q}: %w", o.Drift, err)
	}
	return rule, nil
}

func (o Options) withDefaults() Options {
	o.Model = cmp.Or(o.Model, DefaultModel)
	o.Window = cmp.Or(o.Window, DefaultWindow)
	o.Drift = cmp.Or(o.Drift, DefaultDrift)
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
		return diag.Errorf("{window} is %d; a fit needs at least %d returns", o.Window, MinReturns)
	case !(o.MaxMove >= 0) || math.IsInf(o.MaxMove, 0):
		return diag.Errorf("{max-move} is %v; it must be a number above 0", o.MaxMove)
	case !(o.Tail >= 0 && o.Tail < 0.5):
		return diag.Errorf("{tail} is %v; it must be a share below 0.5, such as 0.1", o.Tail)
	case !(o.Lambda >= 0 && o.Lambda < 1):
		return diag.Errorf("{lambda} is %v; it must lie between 0 and 1, such as 0.94", o.Lambda)
	}
	_, badDrift := o.DriftRule()
	_, badOverride := o.overrides()
	return cmp.Or(o.Gaps.Check(), o.Calendar.Check(), o.check(), badDrift, badOverride)
}
