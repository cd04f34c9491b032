package dist

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/num/optimize"
	"github.com/montevar/montevar/internal/num/special"
)

func init() { register(gevTails.family()) }

// gevTails are the block-maxima method of extreme value theory (EVT): they are fitted to the worst day of
// each block.
var gevTails = &tailKind{
	name:     "gev",
	params:   []Param{between("block", 1, 1e6), above("xi", -1, maxXi), anyNumber("location"), above("scale", 0, huge)},
	defaults: FitOptions{Tail: 0.10, Block: 20},
	formula: func(v []float64, _ float64, _ int) tailFormula {
		return blockMaxima{v[0], GEV{Xi: v[1], Location: v[2], Scale: v[3]}}
	},
	fit: fitBlockMaxima,
}

// GEV is the generalised extreme-value distribution of a block's maximum:
//
//	P(M ≤ x) = exp(−(1 + ξ(x − Location)/Scale)^(−1/ξ)).
type GEV struct {
	Xi       float64 // ξ > −1; positive is heavy-tailed, 0 is Gumbel's distribution
	Location float64
	Scale    float64 // > 0
}

// CDF returns P(M ≤ x).
func (g GEV) CDF(x float64) float64 { return special.Exp(-g.rate(x)) }

// Quantile returns Location − (Scale/ξ)[1 − (−ln p)^−ξ].
func (g GEV) Quantile(p float64) float64 { return g.atRate(-math.Log(p)) }

// rate is −ln CDF(x), and atRate its inverse.
func (g GEV) rate(x float64) float64 { return special.Exp(-shapedLog(g.Xi, (x-g.Location)/g.Scale)) }
func (g GEV) atRate(rate float64) float64 {
	return g.Location + g.Scale*shapedExp(g.Xi, -math.Log(rate))
}

// blockMaxima is the tail of one day, when the maximum of s days is GEV. It is not the block's own quantile:
//
//	x_p = μ − (b/ξ)[1 − (−s·ln(1 − p))^−ξ].
type blockMaxima struct {
	days    float64
	maximum GEV
}

func (t blockMaxima) Exceeded(p float64) float64 { return t.maximum.atRate(-t.days * math.Log1p(-p)) }
func (t blockMaxima) Survival(x float64) float64 { return -math.Expm1(-t.maximum.rate(x) / t.days) }

// fitBlockMaxima fits the maxima of whole blocks, of which the last ends with x.
// An extreme kept from before the window counts as the maximum of a block of its own.
func fitBlockMaxima(x []float64, o FitOptions) (tailFit, error) {
	const euler = 0.5772156649015329
	maxima := make([]float64, 0, len(x)/o.Block)
	for _, v := range x[:o.Kept] {
		if v > 0 {
			maxima = append(maxima, v)
		}
	}
	x = x[o.Kept:]
	for block := range slices.Chunk(x[len(x)%o.Block:], o.Block) {
		maxima = append(maxima, slices.Max(block))
	}
	if err := checkCount(len(maxima), "blocks", "use a longer {window} or a shorter {block}"); err != nil {
		return tailFit{}, err
	}
	mean, sd := moments(maxima)
	scale := sd * math.Sqrt(6) / math.Pi // of the Gumbel distribution with these moments
	g, se, err := (&extremeLikelihood{x: maxima, origin: mean - euler*scale, unit: scale, maxima: true}).maximise(new(optimize.Newton), optimize.Vector{})
	return tailFit{
		share: o.Tail, xi: g.Xi, count: len(maxima),
		values: []float64{float64(o.Block), g.Xi, g.Location, g.Scale},
		stdErr: []float64{0, se.Xi, se.Location, se.Scale},
	}, err
}
