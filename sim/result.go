package sim

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
)

// A Result is the risk that a simulation found. Losses are positive, in the
// portfolio's money, and intervals cover the Monte Carlo error with 95% confidence.
type Result struct {
	// Model is the model's Name, or else the filter and law that the factors share, or "mixed".
	Model  string `json:"model"`
	Copula string `json:"copula,omitempty"`
	// From and To are the first and last day of the model's data, where it states them.
	From    string `json:"from,omitempty"`
	To      string `json:"to,omitempty"`
	AsOf    string `json:"as_of"`
	Factors int    `json:"factors"` // how many were simulated
	Horizon int    `json:"horizon"`
	Paths   int64  `json:"paths"` // those of the tally
	Seed    uint64 `json:"seed"`
	// Value nets long and short positions; GrossValue adds their sizes.
	Value            float64    `json:"value"`
	GrossValue       float64    `json:"gross_value"`
	Risk             []Risk     `json:"risk"`
	MeanLoss         float64    `json:"mean_loss"`
	MeanLossInterval [2]float64 `json:"mean_loss_ci"`
	// MaxLoss is the largest simulated. Importance sampling reaches far rarer ones than plain paths do.
	MaxLoss float64 `json:"max_loss"`
	// ClippedShare is the share of paths on which any move was clipped, by weight if they have any.
	ClippedShare float64 `json:"clipped_share"`
	// Digest is a hash of the losses at the horizon, the whole portfolio's and the books'. Equal digests
	// mean equal figures for those. It does not cover earlier horizons, the drawdown or contributions.
	Digest string `json:"digest"`
	// Books are in order of name. There are none when no position names a book.
	Books []BookRisk `json:"books"`
	// Diversification has an entry for each level, if there are several books.
	Diversification []Benefit `json:"diversification,omitempty"`
	// Contributions has an entry for each position, in the order given, and Tail
	// describes the paths behind them. Both need Options.Contributions.
	Contributions []Contribution `json:"contributions,omitempty"`
	Tail          *Tail          `json:"tail,omitempty"`
	// Horizons has an entry for each of Options.Horizons, ascending, and ends with Horizon itself.
	Horizons []HorizonRisk `json:"horizons,omitempty"`
	// Drawdown needs Options.Drawdown.
	Drawdown *Drawdown `json:"drawdown,omitempty"`
	// Importance is nil if the paths were sampled plainly.
	Importance *Importance `json:"importance,omitempty"`
	Warnings   []string    `json:"warnings"`
}

// Risk is the tail at one level. Each interval is a lower and an upper end, with 95% confidence.
type Risk struct {
	Level float64 `json:"level"`
	// VaR is the smallest loss x with P(loss ≤ x) ≥ Level. It is negative for a gain.
	VaR         float64    `json:"var"`
	VaRInterval [2]float64 `json:"var_ci"`
	// ES is the mean of the VaRs above Level.
	ES         float64    `json:"es"`
	ESInterval [2]float64 `json:"es_ci"`
}

// Importance tells how the paths were aimed at the tail.
type Importance struct {
	Level float64 `json:"level"`
	// Gain is how many times more paths plain sampling would need for the same error of the VaR at Level.
	// It is estimated from the weights in the tail.
	Gain float64 `json:"gain"`
}

// BookRisk is the risk of one book on its own.
type BookRisk struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Risk  []Risk  `json:"risk"`
}

// A Benefit is the sum of the books' figures less the whole portfolio's. That of VaR can be negative.
type Benefit struct {
	Level float64 `json:"level"`
	VaR   float64 `json:"var"`
	ES    float64 `json:"es"`
}

// fewPaths in a tail make its intervals unreliable.
const fewPaths = 20

// Result reads the risk at each level, such as 0.99, off a tally of the plan's
// paths. The tally need not hold all of them.
func (p *Plan) Result(t *Tally, levels []float64) (*Result, error) {
	g := p.program
	if err := p.checkTally(t); err != nil {
		return nil, err
	}
	r := &Result{
		Model: g.Model, Copula: g.Copula, From: g.From, To: g.To, AsOf: g.AsOf, Factors: len(g.Filters),
		Horizon: g.Horizon, Paths: t.paths, Seed: g.Seed, Value: g.Books[0].Value, GrossValue: g.GrossValue,
		ClippedShare: t.clippedShare(), Digest: t.digest(g.Unit),
		Books: []BookRisk{}, Warnings: append([]string{}, g.Warnings...),
	}
	for _, level := range levels {
		if !(level > 0 && level < 1) {
			return nil, fmt.Errorf("the level %g is not between 0 and 1", level)
		}
	}
	for i, b := range g.Books {
		l := t.estimator(i, g.Unit)
		if i > 0 {
			r.Books = append(r.Books, BookRisk{b.Name, b.Value, risks(l, levels)})
			continue
		}
		mean, standardError := l.mean()
		r.Risk, r.MaxLoss = risks(l, levels), l.quantile(1)
		r.MeanLoss, r.MeanLossInterval = mean, interval(mean, z95*standardError, z95*standardError)
	}

	if len(g.Horizons) > 0 || g.Drawdown {
		r.addInterims(g.Options, g.distribution(t), levels)
	}
	r.diversify()
	r.Warnings = append(r.Warnings, t.doubts(levels)...)
	if g.Tilt != nil {
		g.addImportance(r, t, levels)
	}
	if len(g.Bands) > 0 {
		g.contribute(r, t)
	}
	return r, nil
}

func (r *Result) diversify() {
	if len(r.Books) < 2 {
		return
	}
	for i, whole := range r.Risk {
		benefit := Benefit{whole.Level, -whole.VaR, -whole.ES}
		for _, b := range r.Books {
			benefit.VaR += b.Risk[i].VaR
			benefit.ES += b.Risk[i].ES
		}
		r.Diversification = append(r.Diversification, benefit)
	}
}

func (t *Tally) clippedShare() float64 {
	if t.masses != nil {
		return min(t.masses.clipped.sum.float()/weightOne/float64(t.paths), 1)
	}
	return float64(t.clipped) / float64(t.paths)
}

// doubts are the reasons to distrust a tally's figures.
func (t *Tally) doubts(levels []float64) (warnings []string) {
	lowest, highest := 1.0, 0.0
	for _, level := range levels {
		lowest, highest = min(lowest, level), max(highest, level)
	}
	if share := t.clippedShare(); share > 0 {
		amount := fmt.Sprintf("%.3g%%", 100*share)
		if share < 1e-6 {
			amount = "under 0.0001%"
		}
		warning := amount + " of the paths had a move clipped at its factor's max_move"
		if share > (1-highest)/10 {
			warning += "; that is enough for the clip to shape the mean loss and ES, above all of a short position"
		}
		warnings = append(warnings, warning)
	}
	if needed := math.Round(fewPaths / (1 - highest)); t.masses == nil && float64(t.paths) < needed {
		warnings = append(warnings, fmt.Sprintf(
			"under %d paths lie beyond the %.12g%% level, too few for its intervals; use at least %.0f paths", fewPaths, 100*highest, needed))
	}
	if lowest < 0.5 {
		warnings = append(warnings, fmt.Sprintf(
			"the %.12g%% level lies among the best outcomes; for the worst %.12[1]g%% use the level %.12[2]g%%", 100*lowest, 100-100*lowest))
	}
	return warnings
}

func (t *Tally) digest(unit float64) string {
	data := t.appendLosses(nil)
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(data, math.Float64bits(unit)))
	return hex.EncodeToString(sum[:16])
}
