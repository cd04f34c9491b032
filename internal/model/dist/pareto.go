package dist

import (
	"errors"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/order"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
)

func init() { register(paretoTails.family()) }

// paretoTails are power laws, whose tail index is the estimator of Hill (1975, Annals of Statistics).
var paretoTails = &tailKind{
	name:     "pareto",
	params:   []Param{between("alpha", 1.0/maxXi, huge), above("theta", 0, huge)},
	defaults: FitOptions{Tail: 0.05},
	formula:  func(v []float64, _ float64, _ int) tailFormula { return Pareto{Alpha: v[0], Theta: v[1]} },
	fit:      fitPowerTail,
}

// Pareto is the power law P(X > x) = (Theta/x)^Alpha, x ≥ Theta.
type Pareto struct {
	Alpha float64 // > 0; the smaller, the heavier
	Theta float64 // > 0
}

// Survival returns P(X > x).
func (t Pareto) Survival(x float64) float64 { return special.Pow(t.Theta/max(x, t.Theta), t.Alpha) }

// Exceeded returns θ·p^(−1/α), which is exceeded with probability p: the return level of 1/p days.
func (t Pareto) Exceeded(p float64) float64 { return t.Theta * special.Pow(p, -1/t.Alpha) }

// A ParetoFit is a Pareto distribution fitted to the largest values of a sample, with the others censored.
type ParetoFit struct {
	Pareto
	StdErr Pareto

	logs []float64 // ln(x_i/x_r), descending
	n    int
}

// FitPareto fits the r largest of the n values x, and leaves x unchanged. With x_r the least of them,
//
//	α = r / Σ ln(x_i/x_r),  θ = x_r·(r/n)^(1/α).
//
// An error says why there is no sound fit.
func FitPareto(x []float64, r int) (ParetoFit, error) {
	if err := checkCount(r, "values in the tail", "use a longer {window} or a larger {tail}"); err != nil {
		return ParetoFit{}, err
	}
	if r >= len(x) {
		return ParetoFit{}, diag.Errorf("a tail of %d values leaves none of the %d outside it; lower {tail}", r, len(x))
	}
	logs := order.Largest(slices.Clone(x), r)
	slices.Sort(logs)
	slices.Reverse(logs)
	least := logs[r-1]
	switch {
	case least <= 0:
		return ParetoFit{}, diag.Errorf("it reaches zero, where a power law cannot; lower {tail}")
	case least == logs[0]:
		return ParetoFit{}, errors.New("its values are all equal")
	}
	for i, v := range logs {
		logs[i] = math.Log(v / least)
	}
	alpha, share, root := tailIndex(logs), float64(r)/float64(len(x)), math.Sqrt(float64(r))
	theta := least * special.Pow(share, 1/alpha)
	// ln x_r has the variance (1 − r/n)/(rα²), and is independent of the estimate of α.
	thetaErr := theta / alpha / root * math.Sqrt(1-share+math.Log(share)*math.Log(share))
	return ParetoFit{Pareto{alpha, theta}, Pareto{alpha / root, thetaErr}, logs, len(x)}, nil
}

func tailIndex(logs []float64) float64 {
	sum := 0.0
	for _, v := range logs {
		sum += v
	}
	return float64(len(logs)) / sum
}

// Test gives the censored Anderson-Darling statistic A². Its p-value comes from
// seeded Pareto samples, each fitted again.
func (f ParetoFit) Test(seed uint64) Test { return NewParetoNull(f.n, len(f.logs), seed).Test(f) }

// A ParetoNull is the simulated null distribution of A². Fits of one size may share it.
type ParetoNull []float64

// NewParetoNull simulates fits to the r largest of n values.
func NewParetoNull(n, r int, seed uint64) ParetoNull {
	const replications = 2000
	null, random, logs := make(ParetoNull, replications), stream.New(seed, "censored pareto"), make([]float64, r)
	for k := range null {
		// A² depends on neither α nor θ. At α = 1, the i·ln(x_i/x_{i+1}) are independent exponentials (Rényi).
		for i := r - 1; i > 0; i-- {
			logs[i-1] = logs[i] - math.Log(1-random.Float64())/float64(i)
		}
		null[k] = censoredAndersonDarling(logs, n)
	}
	return null
}

// Test gives the A² of f and its p-value: the share of the simulated samples whose A² is as large.
func (null ParetoNull) Test(f ParetoFit) Test {
	statistic, asLarge := censoredAndersonDarling(f.logs, f.n), 0
	for _, simulated := range null {
		if simulated >= statistic {
			asLarge++
		}
	}
	return Test{statistic, float64(asLarge+1) / float64(len(null)+1)}
}

// censoredAndersonDarling fits the descending logs ln(x_i/x_r) and, with w_i = (θ/x_i)^α, returns
//
//	−(1/n)Σ(2i−1)[ln w_i − ln(1−w_i)] − 2Σ ln(1−w_i) − (1/n)[(n−r)²ln(1−w_r) − r²ln w_r + n²w_r].
func censoredAndersonDarling(logs []float64, size int) float64 {
	alpha, r, n := tailIndex(logs), float64(len(logs)), float64(size)
	logShare := math.Log(r / n) // w_r = r/n
	sum := (n-r)*(n-r)*math.Log1p(-r/n) - r*r*logShare + n*r
	for i, v := range logs {
		logW := logShare - alpha*v
		logRest := math.Log(1 - special.Exp(logW))
		sum += float64(2*i+1)*(logW-logRest) + 2*n*logRest
	}
	return -sum / n
}

func fitPowerTail(x []float64, o FitOptions) (tailFit, error) {
	r := tailCount(o.Tail, len(x))
	p, err := FitPareto(x, r)
	if err != nil {
		return tailFit{}, err
	}
	fit := tailFit{share: o.Tail, xi: 1 / p.Alpha, count: r, values: []float64{p.Alpha, p.Theta}, stdErr: []float64{p.StdErr.Alpha, p.StdErr.Theta}}
	if o.Assess {
		test := p.Test(1)
		fit.test = &test
	}
	return fit, nil
}
