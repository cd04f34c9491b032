package vol

import (
	"cmp"
	"iter"

	"github.com/montevar/montevar/internal/num/optimize"
)

// Lanes is how many windows are evaluated at once, one in each lane of a vector.
const Lanes = len(four{})

// A Lane is a job's place among those that run [Together]. A [Fitter] that has one waits for the other jobs
// whenever it needs a normal likelihood of a variance model, and all are then computed at once. That changes no bit.
type Lane struct {
	batch *batch
	index int
	yield func(request) bool
}

// UsesLanes tells whether fits with these options gain from a Lane.
func (o Options) UsesLanes() bool {
	k, _ := lookup(o.Kind)
	return k.squared && cmp.Or(o.QuasiLikelihood, "normal") == "normal"
}

// A request is for an objective at a point.
type request struct {
	objective *objective
	point     *optimize.Point
}

// Together calls job once for each lane. The calls take turns, so they may share memory without locks.
// Where the processor has no vector code for it, there is one call, and its lane is nil.
func Together(job func(lane *Lane)) {
	if !hasLanes {
		job(nil)
		return
	}
	b := spareBatches.Get().(*batch)
	defer spareBatches.Put(b)
	var resume [Lanes]func() (request, bool)
	for i := range resume {
		var stop func()
		resume[i], stop = iter.Pull(func(yield func(request) bool) { job(&Lane{b, i, yield}) })
		defer stop()
	}
	var waiting [Lanes]request
	for {
		length := 0 // of the windows to evaluate. Any other waits for its turn.
		for i := range waiting {
			if waiting[i].objective == nil {
				waiting[i], _ = resume[i]()
			}
			if length == 0 && waiting[i].objective != nil {
				length = len(waiting[i].objective.returns)
			}
		}
		if length == 0 {
			return
		}
		var due [Lanes]request
		for i, r := range waiting {
			if r.objective != nil && len(r.objective.returns) == length {
				due[i], waiting[i] = r, request{}
			}
		}
		b.evaluate(&due, length)
	}
}

// evaluate is objective.Evaluate, if the lane can serve it.
func (l *Lane) evaluate(o *objective, p *optimize.Point) bool {
	return l != nil && o.squared && len(o.likelihood.shapes) == 0 && l.yield(request{o, p})
}

// standardise is objective.standardise, if the lane's last evaluation was of that objective at x.
func (l *Lane) standardise(o *objective, z []float64, x *optimize.Vector) bool {
	if l == nil || l.batch.last[l.index] != (evaluated{o, *x}) {
		return false
	}
	b, lane := l.batch, uint(l.index)%uint(Lanes)
	days := b.days[:len(z)]
	for t := range z {
		z[t] = days[t].z[lane]
	}
	o.next = b.s[lane]
	o.leastSigma = min(root(o.next, true), b.leastSigma[lane])
	return true
}

// forget keeps the last evaluation from serving another window.
func (l *Lane) forget() {
	if l != nil {
		l.batch.last[l.index] = evaluated{}
	}
}
