package vol

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/num/optimize"
)

// maxShapes is the most parameters that a likelihood has.
const maxShapes = 2

// A likelihood is that of a distribution of z with mean 0 and variance 1.
type likelihood struct {
	name   string
	shapes []shapeParam
	// evaluate reads each day's e and v, and sets its derivatives of ℓ. In p it
	// sets ℓ itself, and the derivatives by μ and the shapes with v held fixed.
	evaluate func(days []day, p *optimize.Point)
}

// A shapeParam is a parameter of a likelihood.
type shapeParam struct {
	key                 string
	lower, start, upper float64
	// inverted makes the search work on the reciprocal, in which ℓ is closer to quadratic.
	inverted bool
}

// convert turns the parameter into the search's variable, and back.
func (s *shapeParam) convert(x float64) float64 {
	if s.inverted {
		return 1 / x
	}
	return x
}

var likelihoods = []likelihood{
	{"normal", nil, normal},
	{"t", []shapeParam{nu}, student},
	{"skewt", []shapeParam{nu, skew}, student},
}

func lookupLikelihood(name string) (*likelihood, error) {
	for i := range likelihoods {
		if likelihoods[i].name == name {
			return &likelihoods[i], nil
		}
	}
	var names []string
	for _, l := range likelihoods {
		names = append(names, l.name)
	}
	return nil, fmt.Errorf("unknown likelihood %q; %s", name, suggest.Hint(name, names))
}

// normal is ℓ = ½ Σ (ln 2π + ln v + e²/v).
func normal(days []day, p *optimize.Point) {
	logV := logSum{product: 1}
	var squares, le, lee float64
	for t := range days {
		d := &days[t]
		w := 1 / d.v
		ew := float64(d.e * w) // The conversions forbid fusing, as in forward.
		zz := float64(d.e * ew)
		logV = logV.add(d.v)
		squares += zz
		le += ew
		lee += w
		d.lv[0], d.lvv, d.lve = 0.5*w*(1-zz), w*w*(zz-0.5), -ew*w
	}
	setNormal(p, len(days), logV, squares, le, lee)
}

// setNormal takes the days' totals of ln v, e²/v, e/v and 1/v.
func setNormal(p *optimize.Point, days int, logV logSum, squares, le, lee float64) {
	p.Value = (float64(days)*math.Log(2*math.Pi) + logV.total() + squares) / 2
	p.Gradient[mu], p.Hessian[mu][mu] = -le, lee
}

// A logSum is a sum of logarithms, kept as product·2^exponent so that one
// logarithm serves for all. Each term must lie within 2^±500.
type logSum struct {
	product  float64
	exponent int
}

func (l logSum) add(x float64) logSum {
	l.product *= x
	if l.product > 0x1p500 {
		return logSum{l.product * 0x1p-500, l.exponent + 500}
	}
	if l.product < 0x1p-500 {
		return logSum{l.product * 0x1p500, l.exponent - 500}
	}
	return l
}

func (l logSum) total() float64 { return math.Log(l.product) + float64(l.exponent)*math.Ln2 }
