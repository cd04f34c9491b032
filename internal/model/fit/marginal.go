package fit

import (
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/vol"
)

// mostZeros is the share of zero returns that a volatility model takes without a warning.
const mostZeros = 0.2

// A Marginal is one series' fit of r = Mean + Phi·(yesterday's r − Mean) + σ·z, where Volatility gives σ and z follows Distribution.
// For a distribution of the raw returns, Mean is 0 and σ is 1.
type Marginal struct {
	Volatility   vol.Model
	Mean         float64
	Phi, Last    float64 // Last is the last return, if Phi is not 0
	Distribution dist.Distribution
	Z            []float64 // one for each return
	// LogLik is the volatility model's log-likelihood, or the distribution's if there is none.
	LogLik    float64
	Converged bool
	// Warnings do not name the series.
	Warnings diag.Warnings

	// The two steps, as they were fitted.
	volatilityFit   vol.Fitted
	distributionFit dist.Fitted
	phiStdErr       float64
	kept            []float64 // the z from before the window that the distribution was fitted to as well
}

// ConvergedOn is like Converged, but ignores a failure of the tail on the other side.
func (m Marginal) ConvergedOn(side dist.Side) bool {
	stepped, ok := m.Distribution.(dist.Stepped)
	if m.Converged || !ok || !m.volatilityFit.Converged {
		return m.Converged
	}
	_, from, to := stepped.Steps()
	return side == dist.Lower && from > 0 || side == dist.Upper && to < 1
}

// Fit works in two steps: it fits the volatility model to the returns, oldest first, and then the
// distribution to the standardised residuals. It does not change the returns.
func (s Spec) Fit(returns []float64) (Marginal, error) {
	a := s.autoregress(returns)
	if !s.Distribution.HasVolatilityModel() {
		fitted, err := s.Distribution.Fit(a.whitened, s.DistributionOptions)
		if err != nil {
			return Marginal{}, err
		}
		if s.Distribution.Kind == empirical && slices.Min(returns) == slices.Max(returns) {
			fitted.Warnings.Addf(diag.Riskless, "all %d returns are equal, so the series is taken as riskless", len(returns))
		}
		m := Marginal{
			Volatility: vol.Model{Kind: constant, Beta: 1, Sigma: 1}, Distribution: fitted.Distribution, Z: a.whitened,
			LogLik: fitted.LogLik, Converged: fitted.Converged, Warnings: fitted.Warnings, distributionFit: fitted,
		}
		s.addAutoregression(&m, a, returns)
		return m, nil
	}
	volatility, err := vol.Fit(a.whitened, s.volatilityOptions())
	if err != nil {
		return Marginal{}, err
	}
	m, err := s.secondStep(volatility, a, returns)
	if err == nil {
		m.Warnings = append(m.Warnings, s.ruleWarnings(m, returns)...)
	}
	return m, err
}

func (s Spec) volatilityOptions() vol.Options {
	return vol.Options{Kind: s.Volatility, QuasiLikelihood: s.Distribution.QuasiLikelihood, Lambda: s.Lambda}
}

// secondStep fits the distribution to the standardised residuals of a fitted volatility model.
func (s Spec) secondStep(volatility vol.Fitted, a autoregression, returns []float64) (Marginal, error) {
	distribution, err := s.fitDistribution(&volatility)
	if err != nil {
		return Marginal{}, err
	}
	zeros := volatility.Zeros
	if a.phi != 0 {
		zeros = countZeros(returns)
	}
	m := Marginal{
		Volatility: volatility.Model, Mean: volatility.Mean, Distribution: distribution.Distribution, Z: volatility.Z,
		LogLik: volatility.LogLik, Converged: volatility.Converged && distribution.Converged,
		Warnings:      slices.Concat(zeroWarnings(zeros, len(returns)), volatility.Warnings, distribution.Warnings),
		volatilityFit: volatility, distributionFit: distribution,
	}
	s.addAutoregression(&m, a, returns)
	m.warnOfZeroRun()
	return m, nil
}

// Advance updates the volatility with one more return, without a new fit. It gives that return's z.
func (m *Marginal) Advance(move float64) (z float64) {
	if i := slices.IndexFunc(m.Warnings, func(w diag.Warning) bool { return w.Code == diag.ZeroRun }); i >= 0 {
		m.Warnings = slices.Delete(slices.Clone(m.Warnings), i, i+1)
	}
	m.volatilityFit.ZeroRun = m.volatilityFit.ZeroRun.Next(move, m.Volatility.Sigma)
	shock := move - m.Expected()
	if m.Volatility.Sigma > 0 {
		z = shock / m.Volatility.Sigma
	}
	if m.Phi != 0 {
		m.Last = move
	}
	m.Volatility = m.Volatility.Next(shock)
	m.warnOfZeroRun()
	return z
}

func (m *Marginal) warnOfZeroRun() {
	m.Warnings = append(slices.Clip(m.Warnings), m.volatilityFit.ZeroRun.Warnings(m.Volatility.Sigma)...)
}

// zeroWarnings point out a price that often does not move. The likelihood of a continuous distribution
// then rewards a σ that shrinks toward zero, which leaves very heavy residuals. The cause may be thin
// trading, a peg or rounding, so none is named; the advice is that of docs/accuracy.md.
func zeroWarnings(zeros, returns int) diag.Warnings {
	share := float64(zeros) / float64(returns)
	if share <= mostZeros || share == 1 { // riskless, as the volatility model says
		return nil
	}
	advice := diag.Text("which can mislead a volatility model; {model=tsgarch-gpd} does best on such series, but check with a backtest")
	if share > 2./3 {
		advice = "too many to fit a volatility model, so its risk may be far off; compare {model=historical}"
	}
	return diag.Warnings{diag.Warnf(diag.ManyZeros, "%d of its %d returns are zero, %s", zeros, returns, advice)}
}

func (s Spec) fitDistribution(volatility *vol.Fitted) (dist.Fitted, error) {
	switch {
	case volatility.Model.Sigma == 0: // Riskless: there is nothing to fit, and any distribution will do.
		return dist.Fitted{Distribution: dist.Normal{}, Converged: true}, nil
	case s.Distribution.Fit == nil: // The volatility model's fit found its shape.
		distribution, err := dist.New(dist.Spec{Kind: s.Distribution.Kind, Params: volatility.Shape})
		return dist.Fitted{Distribution: distribution, Converged: true}, err
	}
	return s.Distribution.Fit(volatility.Z, s.DistributionOptions)
}

func zeroShare(returns []float64) float64 {
	return float64(countZeros(returns)) / float64(len(returns))
}

func countZeros(returns []float64) (zeros int) {
	for _, r := range returns {
		if r == 0 {
			zeros++
		}
	}
	return zeros
}
