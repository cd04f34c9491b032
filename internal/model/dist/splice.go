package dist

import (
	"fmt"
	"math"
	"slices"
)

// A tailFormula describes the far values of x, which is −z in the lower tail and z in the upper.
type tailFormula interface {
	// Exceeded returns the x that is exceeded with probability p.
	Exceeded(p float64) float64
	// Survival returns P(X > x).
	Survival(x float64) float64
}

// A tailKind is an extreme-value distribution: a formula for each tail, around an empirical body.
type tailKind struct {
	name     string
	params   []Param // of one tail; the model file puts "lower_" or "upper_" before each
	defaults FitOptions
	// formula is given values in the order of params, the tail's share, and the size of the sample.
	formula func(values []float64, share float64, n int) tailFormula
	// fit is given x oldest first, and may reorder it. An error says why it has no fit.
	fit func(x []float64, o FitOptions) (tailFit, error)
}

// ends are the lower and the upper tail. In each, x = sign·z.
var ends = [2]struct {
	name string
	sign float64
}{{"lower", -1}, {"upper", 1}}

func tailKey(end int, name string) string { return ends[end].name + "_" + name }

func (k *tailKind) family() Family {
	f := Family{Kind: k.name, QuasiLikelihood: "normal", Fit: k.fitBoth, Defaults: k.defaults, sampled: true, build: k.build}
	for end := range ends {
		share := between(tailKey(end, "tail"), 0, maxTail)
		f.Params = append(f.Params, share)
		for _, p := range k.params {
			p.Name, p.onlyWith = tailKey(end, p.Name), share.Name
			f.Params = append(f.Params, p)
		}
	}
	return f
}

// maxTail leaves a body between the tails.
const maxTail = 0.499

// A splicedTail follows its formula for tail probabilities up to share. With a share of 0 that end is empirical.
type splicedTail struct {
	tailFormula
	share  float64
	values []float64
	edge   float64 // the x at which the formula ends
}

var noTail = splicedTail{edge: math.Inf(1)}

// newTail reports false if the tail reaches past the median of the sample sign·z. That keeps the two tails
// from crossing.
func (k *tailKind) newTail(values []float64, share float64, z []float64, sign float64) (splicedTail, bool) {
	formula := k.formula(values, share, len(z))
	edge, inside := formula.Exceeded(share), 0
	for i := len(z) - 1; i >= 0 && 2*inside <= len(z); i-- { // A fit leaves the tail in front.
		if sign*z[i] <= edge {
			inside++
		}
	}
	return splicedTail{formula, share, values, edge}, 2*inside > len(z)
}

// holds tells whether the formula holds at the tail probability p. The boundary is included.
func (t *splicedTail) holds(p float64) bool { return t.share > 0 && p <= t.share+roundoff }

func (t *splicedTail) at(p float64) float64 { return max(t.Exceeded(min(p, t.share)), t.edge) }

// tailCount is ⌊share·n⌋, safe from rounding.
func tailCount(share float64, n int) int { return int((share + roundoff) * float64(n)) }

func (k *tailKind) build(s Spec) (Distribution, error) {
	if err := checkSample(s); err != nil {
		return nil, err
	}
	tails := [2]splicedTail{noTail, noTail}
	for end := range ends {
		key := tailKey(end, "tail")
		share := s.Params[key]
		if share == 0 {
			continue
		}
		if tailCount(share, len(s.Sample)) == 0 {
			return nil, fmt.Errorf(`distribution %s: %q is %g, which holds none of the %d values of "sample"; raise it, or list the whole sample`,
				k.name, key, share, len(s.Sample))
		}
		values := make([]float64, len(k.params))
		for i, p := range k.params {
			values[i] = s.Params[tailKey(end, p.Name)]
		}
		var ok bool
		tails[end], ok = k.newTail(values, share, s.Sample, ends[end].sign)
		if !ok {
			return nil, fmt.Errorf(`distribution %s: the %s tail begins at z = %g, past the median of "sample"; lower %q, or correct that tail's other keys, which describe %s`,
				k.name, ends[end].name, ends[end].sign*tails[end].edge, key, [2]string{"−z", "z"}[end])
		}
	}
	return &spliced{k, &empirical{sample: slices.Clone(s.Sample)}, tails[0], tails[1]}, nil
}

// spliced is empirical between its tails, and clamped to their edges so that the quantile never decreases.
type spliced struct {
	kind         *tailKind
	body         *empirical
	lower, upper splicedTail
}

func (l *spliced) Quantile(p float64) float64 {
	switch {
	case l.lower.holds(p):
		return 0 - l.lower.at(p) // never −0
	case l.upper.holds(1 - p):
		return l.upper.at(1 - p)
	}
	return max(0-l.lower.edge, min(l.body.Quantile(p), l.upper.edge))
}

func (l *spliced) CDF(z float64) float64 {
	switch {
	case -z > l.lower.edge:
		return min(l.lower.Survival(-z), l.lower.share)
	case z >= l.upper.edge && l.upper.share > 0:
		return 1 - min(l.upper.Survival(z), l.upper.share)
	}
	return max(l.lower.share, min(l.body.CDF(z), 1-l.upper.share))
}

func (l *spliced) Scale() float64    { return l.body.Scale() }
func (l *spliced) Breaks() []float64 { return l.body.breaksWithin(l.lower.share, 1-l.upper.share) }

func (l *spliced) Steps() (n int, from, to float64) {
	return len(l.body.sample), l.lower.share, 1 - l.upper.share
}

func (l *spliced) Body() (from, to float64) {
	return max(l.lower.share, exactTail), min(1-l.upper.share, 1-exactTail)
}

func (l *spliced) Spec() Spec {
	s := Spec{Kind: l.kind.name, Params: map[string]float64{}, Sample: l.body.Spec().Sample}
	for end, tail := range [2]splicedTail{l.lower, l.upper} {
		s.Params[tailKey(end, "tail")] = tail.share
		for i, value := range tail.values {
			s.Params[tailKey(end, l.kind.params[i].Name)] = value
		}
	}
	return s
}
