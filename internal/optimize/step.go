package optimize

import "math"

// Damping adds a share of the Hessian's diagonal to it, which shortens the step
// and turns it downhill.
const (
	leastDamping = 1e-11 // lets a flat direction pass as convex
	firstDamping = 1e-4
	mostDamping  = 1e12
)

// descend finds a downhill step from p that stays inside the walls, and the
// gain that it promises. It is Newton's own step if convex is true, and else a
// damped one.
func (w *walls) descend(p *Point) (step Vector, gain float64, convex bool) {
	if step, gain, ok := w.solve(p, leastDamping); ok {
		return step, gain, true
	}
	for damping := firstDamping; damping < mostDamping; damping *= 3 {
		// Barely enough damping gives a wild step, so take twice that.
		if _, _, ok := w.solve(p, damping); ok {
			if step, gain, ok := w.solve(p, 2*damping); ok {
				return step, gain, false
			}
		}
	}
	return Vector{}, 0, false
}

// solve minimises the damped quadratic model at p by active sets: it slides
// along the walls that it holds, takes hold of any that it meets, and lets go of
// one that pulls. It fails if the model is not convex on a face that it visits.
func (w *walls) solve(p *Point, damping float64) (step Vector, gain float64, ok bool) {
	hessian := p.Hessian
	for i := range hessian {
		curvature := math.Abs(hessian[i][i])
		if curvature == 0 {
			curvature = 1
		}
		hessian[i][i] += damping * curvature
	}
	x, gradient, held := p.X, p.Gradient, w.touching(&p.X)
	var f face
	for range 2*w.count + 1 {
		f.span(w, held)
		if !f.factor(&hessian) {
			break
		}
		move := f.solve(&gradient)
		move.scale(-1)
		share, wall := w.reach(&x, &move, held)
		move.scale(share)
		bend := hessian.times(&move)
		gain -= gradient.dot(&move) + bend.dot(&move)/2
		gradient.add(1, &bend)
		step.add(1, &move)
		x.add(1, &move)
		if wall >= 0 {
			held = f.held | 1<<wall
		} else if wall = f.pulling(&gradient); wall >= 0 {
			held = f.held &^ (1 << wall)
		} else {
			return step, gain, step.dot(&p.Gradient) <= 0
		}
	}
	return Vector{}, 0, false
}
