// Package instrument prices positions, and revalues them when their risk factors move.
//
// Each type of instrument is one file, which registers a [kind] and implements [Instrument].
// A [Book] is positions priced at today's quotes. Every analysis works on one, and none knows the types.
//
// A factor's change is a log return, or a difference if the factor is absolute.
package instrument

import "math"

// An Instrument is one unit of a contract at today's quotes, in its own currency. A position
// adds the size and the exchange rate. The factors are the kind's underlyings, in order, as the
// position names them: the change of "1/NAME" is minus that of NAME. Where the position
// has a Curve, the instrument sees the changes of its zero rates in place of those of its quotes.
//
// It gives its P&L in three forms, which TestEveryTypeAgreesWithItself holds together.
// It must be comparable, so one that holds a slice is a pointer.
type Instrument interface {
	// Price is today's.
	Price() float64
	// Expiry is the years until it is settled in cash of its own currency, or +Inf if it never is.
	Expiry() float64
	// PnL is the definition: the P&L as a function of the factors' changes, after some years and a
	// change of implied volatility in percentage points. It includes what is paid out meanwhile.
	// The function must not write to its argument.
	PnL(years, vol float64) func(changes []float64) float64
	// Sensitivity is the derivative of today's P&L by one factor's change, at no change.
	Sensitivity(factor int) float64
	// Greeks are the rest of what [Sensitivities] report.
	Greeks() Greeks
	// Lower gives the P&L as a sum of terms that the kernel can evaluate. The caller must not change them.
	Lower() []KernelTerm
}

// Greeks are those of one unit of an instrument, whose value is V and whose asset's price is S.
type Greeks struct {
	Notional float64
	Gamma    float64 // S²·∂²V/∂S²
	Vega     float64 // by one point of implied volatility
	Credit   float64 // by a credit spread in percent
}

// perpetual is embedded by an instrument that never expires.
type perpetual struct{}

func (perpetual) Expiry() float64 { return math.Inf(1) }

// A KernelTerm is a part of an instrument's P&L. Without any of its functions it is linear in the first factor:
//
//	Notional·change         if the factor is absolute,
//	Notional·(e^change − 1)  otherwise.
//
// Each function gives the term after some years. Notional is then the positive amount that errors are measured against.
type KernelTerm struct {
	Notional float64
	// Profile is for a term that depends on that factor alone.
	Profile func(years float64) Profile
	// Option takes the Profile's place until expiry. It is on that factor, and its volatility and its discount
	// factor move with the position's VolSeries and Curve. The term is its value less today's.
	Option func(years float64) (option *BlackScholes, today float64)
	// Flows are discounted on the position's Curve, plus its CreditSeries.
	Flows func(years float64) Flows
}

// Linear tells whether the term has none of the functions. One with an Option has a Profile too.
func (t *KernelTerm) Linear() bool { return t.Profile == nil && t.Flows == nil }

// Flows make a P&L of
//
//	Carry + Σ Value·(e^(−Years·change/100) − 1),
//
// where change is that of the zero rate and the spread at a payment's Years.
type Flows struct {
	Carry    float64
	Payments []Flow // soonest first
}

// A Flow is a payment so many Years away, with its Value at today's rates.
type Flow struct{ Years, Value float64 }

// A Profile is a P&L as a function of one factor's change, with what tabulating it needs to know.
// Far above its last kink or bend, the profile of a price must approach a straight line in that price.
type Profile struct {
	// At is safe for concurrent use.
	At func(change float64) float64
	// Kinks are the changes of a price at which At or its slope jumps, and Bends are where it curves sharply.
	Kinks []float64
	Bends []Bend
	// Straight says that At is a straight line in the price between the Kinks, as a payoff is.
	Straight bool
	// Low and High bound the changes of an absolute factor that have a meaning, and may be infinite. Beyond them At is flat.
	Low, High float64
}

// A Bend is a smoothed kink, such as an option has at its strike before expiry.
type Bend struct {
	Ratio float64 // of the price at the bend to today's
	Width float64 // as a log return
}

// unbounded is the smooth profile on which every change has a meaning.
func unbounded(at func(change float64) float64) Profile {
	return Profile{At: at, Low: math.Inf(-1), High: math.Inf(1)}
}

// pnl is the profile as the definition of an instrument with one factor.
func (p Profile) pnl() func(changes []float64) float64 {
	at := p.At
	return func(changes []float64) float64 { return at(changes[0]) }
}
