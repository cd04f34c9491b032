package optimize

import "math"

// A face is the set of moves that keep to some walls.
type face struct {
	held wallSet
	// The first size directions span the face. Each later one, up to total,
	// leaves the wall of the same index at unit rate and keeps to the others.
	directions  Matrix
	wall        [Size]int
	size, total int
	// cholesky is the lower factor of the Hessian along the face.
	cholesky Matrix
}

// span finds the face of the held walls by Gauss-Jordan elimination. It leaves
// out any wall that the others imply.
func (f *face) span(w *walls, held wallSet) {
	f.held, f.total, f.directions = 0, 0, Matrix{}
	for i, free := range w.free {
		if free {
			f.directions[f.total][i] = 1
			f.total++
		}
	}
	f.size = f.total
	for k := range w.count {
		if held.has(k) && f.hold(&w.list[k].Weights) {
			f.wall[f.size] = k
			f.held |= 1 << k
		}
	}
}

func (f *face) hold(weights *Vector) bool {
	pivot, largest := -1, touch
	for i := range f.size {
		if rate := math.Abs(weights.dot(&f.directions[i])); rate > largest {
			pivot, largest = i, rate
		}
	}
	if pivot < 0 {
		return false
	}
	f.size--
	f.directions[pivot], f.directions[f.size] = f.directions[f.size], f.directions[pivot]
	leave := &f.directions[f.size]
	leave.scale(1 / weights.dot(leave))
	for i := range f.total {
		if i != f.size {
			f.directions[i].add(-weights.dot(&f.directions[i]), leave)
		}
	}
	return true
}

// pulling is the held wall with the most negative Lagrange multiplier, or −1.
func (f *face) pulling(gradient *Vector) int {
	wall, least := -1, -touch
	for i := f.size; i < f.total; i++ {
		if multiplier := gradient.dot(&f.directions[i]); multiplier < least {
			wall, least = f.wall[i], multiplier
		}
	}
	return wall
}

// factor prepares solve. It fails unless the Hessian is positive definite along the face.
func (f *face) factor(hessian *Matrix) bool {
	l := &f.cholesky
	for i := range f.size {
		bend := hessian.times(&f.directions[i])
		for j := range i + 1 {
			rest := bend.dot(&f.directions[j])
			for k := range j {
				rest -= l[i][k] * l[j][k]
			}
			switch {
			case j < i:
				l[i][j] = rest / l[j][j]
			case rest > 0:
				l[i][i] = math.Sqrt(rest)
			default:
				return false
			}
		}
	}
	return true
}

// solve gives Z(ZᵀHZ)⁻¹Zᵀb, where Z spans the face and H is the Hessian.
func (f *face) solve(b *Vector) (x Vector) {
	l := &f.cholesky
	var u Vector
	for i := range f.size {
		u[i] = b.dot(&f.directions[i])
		for k := range i {
			u[i] -= l[i][k] * u[k]
		}
		u[i] /= l[i][i]
	}
	for i := f.size - 1; i >= 0; i-- {
		for k := i + 1; k < f.size; k++ {
			u[i] -= l[k][i] * u[k]
		}
		u[i] /= l[i][i]
		x.add(u[i], &f.directions[i])
	}
	return x
}

func (v *Vector) dot(u *Vector) (sum float64) {
	for i := range v {
		sum += v[i] * u[i]
	}
	return sum
}

// add adds factor·u to v.
func (v *Vector) add(factor float64, u *Vector) {
	for i := range v {
		v[i] += factor * u[i]
	}
}

func (v *Vector) scale(factor float64) {
	for i := range v {
		v[i] *= factor
	}
}

// times multiplies v by the symmetric m, and is quick where v is sparse.
func (m *Matrix) times(v *Vector) (product Vector) {
	for i := range m {
		if v[i] != 0 {
			product.add(v[i], &m[i])
		}
	}
	return product
}
