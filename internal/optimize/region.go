package optimize

import "math"

// MaxConstraints is the most constraints that a region may have beside its bounds.
const MaxConstraints = 8

// A Region is where a search may go.
type Region struct {
	// Lower and Upper bound each variable, and may be infinite. Equal bounds fix
	// a variable, so those left at zero take no part.
	Lower, Upper Vector
	Constraints  []Constraint
}

// A Constraint demands Weights·x ≥ Least.
type Constraint struct {
	Weights Vector
	Least   float64
}

// touch is the distance within which a point lies on a bound or constraint. It
// suits variables that are scaled to be near 1.
const touch = 1e-12

// clamp moves x within the bounds, and exactly onto those that it touches.
func (r *Region) clamp(x Vector) Vector {
	for i := range x {
		switch {
		case x[i] < r.Lower[i]+touch:
			x[i] = r.Lower[i]
		case x[i] > r.Upper[i]-touch:
			x[i] = r.Upper[i]
		}
	}
	return x
}

func (c *Constraint) slack(x *Vector) float64 { return c.Weights.dot(x) - c.Least }

// walls are a region's bounds and constraints in one form.
type walls struct {
	free  [Size]bool
	list  [2*Size + MaxConstraints]Constraint
	count int
}

// A wallSet has a bit for each wall.
type wallSet uint32

func (s wallSet) has(wall int) bool { return s>>wall&1 != 0 }

func (w *walls) set(r *Region) {
	w.count = 0
	for i := range Size {
		if w.free[i] = r.Lower[i] < r.Upper[i]; w.free[i] {
			var lower, upper Constraint
			lower.Weights[i], lower.Least = 1, r.Lower[i]
			upper.Weights[i], upper.Least = -1, -r.Upper[i]
			w.add(lower)
			w.add(upper)
		}
	}
	for _, c := range r.Constraints {
		w.add(c)
	}
}

func (w *walls) add(c Constraint) {
	if !math.IsInf(c.Least, -1) {
		w.list[w.count] = c
		w.count++
	}
}

func (w *walls) contain(x *Vector) bool {
	for k := range w.count {
		if w.list[k].slack(x) < -100*touch {
			return false
		}
	}
	return true
}

func (w *walls) touching(x *Vector) (set wallSet) {
	for k := range w.count {
		if w.list[k].slack(x) <= touch {
			set |= 1 << k
		}
	}
	return set
}

// reach is the share of a move from x that stays inside the walls other than
// those held, and the wall that stops it, or −1.
func (w *walls) reach(x, move *Vector, held wallSet) (share float64, wall int) {
	share, wall = 1, -1
	for k := range w.count {
		c := &w.list[k]
		if rate := -c.Weights.dot(move); rate > touch/100 && !held.has(k) {
			if s := max(c.slack(x), 0) / rate; s < share {
				share, wall = s, k
			}
		}
	}
	return share, wall
}
