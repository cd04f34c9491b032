package scenario

import (
	"math"

	"github.com/montevar/montevar/internal/analysis/scenario/regress"
	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/special"
)

const (
	mostProxies = 5
	// pointsPerTerm is the least number of common changes that a regression needs for each of its terms.
	pointsPerTerm = 10
	// A series with so many quotes is regressed on weekly changes, which markets that close at different hours share.
	quotesForWeeks = 250
	// pointsForTrust are the changes from which an R² is taken at face value.
	pointsForTrust = 50
	// leastTracking is the R² of daily returns from which one series counts as a fund that tracks another.
	leastTracking = 0.95
)

// An estimator caches its regressions, as a search of all history asks for the same ones many times.
type estimator struct {
	samples     map[sampling]*sample
	ranks       map[int][]int // by series
	regressions map[proxySet]regression
	trackers    map[[2]int]tracker // by series and proxy
}

func newEstimator() estimator {
	return estimator{map[sampling]*sample{}, map[int][]int{}, map[proxySet]regression{}, map[[2]int]tracker{}}
}

type proxySet struct {
	target, n int
	proxies   [mostProxies]int
}

type regression struct {
	proxies   []int
	names     []string
	betas     []float64
	explained float64 // R²
	points    int
	// daily says that the one proxy's daily simple returns are scaled and compounded. Otherwise log returns add.
	daily bool
}

// estimate fills in a move that history lacks: Σ β·x, over the series most correlated with it that have a move x.
func (h *history) estimate(m *FactorMove, target int, over stretch, observed []float64) {
	set := proxySet{target: target}
	for _, i := range h.rank(target) {
		if !math.IsNaN(observed[i]) {
			set.proxies[set.n] = i
			set.n++
			if set.n == mostProxies {
				break
			}
		}
	}
	m.Move, m.Source, m.known = 0, Unknown, 0
	if set.n == 0 {
		return
	}
	r, known := h.regressions[set]
	if !known {
		r = h.fit(target, set.proxies[:set.n])
		h.regressions[set] = r
	}
	for k, i := range r.proxies {
		switch end := over.end(i); {
		case r.daily:
			m.Move = h.series[i].leveraged(r.betas[k], over.from, end)
		case end != over.to:
			m.Move += r.betas[k] * h.series[i].change(over.from, end)
		default:
			m.Move += r.betas[k] * observed[i]
		}
	}
	m.Source, m.From, m.Explained = Estimated, r.names, r.explained
	m.known = r.trusted() * h.series[r.proxies[0]].spanned(over.from, over.to)
}

// trusted is R², but of few points its lower bound: the best of many proxies fits those well by chance.
func (r regression) trusted() float64 {
	if r.points >= pointsForTrust {
		return r.explained
	}
	z := max(0, lowerFisher(math.Sqrt(r.explained), float64(r.points-len(r.proxies)+1)))
	rho := 2/(1+special.Exp(-2*min(z, 20))) - 1 // tanh z
	return rho * rho
}

// lowerFisher is Fisher's z of a correlation over n points, less two standard errors.
func lowerFisher(rho, n float64) float64 { return math.Atanh(min(math.Abs(rho), 1)) - 2/math.Sqrt(n-3) }

// fit is least squares on the common days. It passes over a candidate that would leave too few.
func (h *history) fit(target int, candidates []int) (r regression) {
	if t := h.tracking(target, candidates[0]); t.tracks {
		return t.regression
	}
	changes := h.sampleFor(target).changes
	rows := regress.Present(changes[target], indices(len(changes[target])))
	for _, i := range candidates {
		if common := regress.Present(changes[i], rows); len(common) >= pointsPerTerm*(len(r.proxies)+1) {
			rows, r.proxies, r.names = common, append(r.proxies, i), append(r.names, h.series[i].Name)
		}
	}
	x := make([][]float64, len(r.proxies))
	for k, i := range r.proxies {
		x[k] = regress.Centred(changes[i], rows)
	}
	r.betas, r.explained = regress.NewDesign(x, 0).Fit(regress.Centred(changes[target], rows))
	r.points = len(rows)
	return r
}

// A tracker is the regression of a leveraged or inverse fund on its index, if the series is one.
type tracker struct {
	regression
	tracks bool
}

// tracking finds a price whose daily simple returns are a multiple of its proxy's, more nearly than its log returns are.
// Log returns would overstate such a fund's value after any large day.
func (h *history) tracking(target, proxy int) tracker {
	t, known := h.trackers[[2]int{target, proxy}]
	if known || h.series[target].absolute || h.series[proxy].absolute {
		return t
	}
	days := h.series[target].Dates
	y, x := h.series[target].changes(days, 1), h.series[proxy].changes(days, 1)
	if inLogs, _ := regress.Pairwise(x, y); inLogs*inLogs >= leastTracking {
		rows := regress.Present(x, regress.Present(y, indices(len(y))))
		for _, row := range rows {
			x[row], y[row] = math.Expm1(x[row]), math.Expm1(y[row])
		}
		t.regression = regression{proxies: []int{proxy}, names: []string{h.series[proxy].Name}, points: len(rows), daily: true}
		t.betas, t.explained = regress.NewDesign([][]float64{regress.Centred(x, rows)}, 0).Fit(regress.Centred(y, rows))
		t.tracks = len(rows) >= pointsForTrust && t.explained > inLogs*inLogs
	}
	h.trackers[[2]int{target, proxy}] = t
	return t
}

// leveraged is the log return of a fund that makes β times each day's simple return, and loses at most everything.
func (s series) leveraged(beta float64, from, to civil.Date) (move float64) {
	first := s.closeFor(from)
	last := s.Closes[first]
	for _, price := range s.Closes[first+1 : s.closeFor(to)+1] {
		if price > 0 {
			move, last = move+shock.Quoting{}.FromSimple(beta*(price/last-1)), price
		}
	}
	return max(move, shock.TotalLoss)
}
