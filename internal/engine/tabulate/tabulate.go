// Package tabulate turns a function into the polynomial pieces of a kernel table.
package tabulate

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
)

// maxSplits bounds the work on a function that is not smooth between its knots.
const maxSplits = 2000

// A Function is smooth between its knots.
type Function struct {
	At func(x float64) float64
	// Knots ascend. The table is constant below the first and above the last;
	// the others are kinks and jumps.
	Knots []float64
	// Tolerance is the error allowed in the value y at x. It is positive.
	Tolerance func(x, y float64) float64
	// Body, if it has samples, replaces the function between two neighbouring knots.
	Body Staircase
	// Thrifty asks for no more pieces than the tolerance needs, which saves time and space when there are many tables.
	Thrifty bool
	// Straight says that it is a straight line between its knots. Such pieces are faster to look up.
	Straight bool
}

// A span is a piece, its end, and its largest error in units of the tolerance.
type span struct {
	kernel.Piece
	to  float32
	err float64
}

// Pieces approximates f, and returns the largest error found, in units of the
// tolerance. It halves the worst piece until all are within the tolerance. Unless
// f.Thrifty is set it then goes on up to kernel.SmallTable pieces, which are no slower to look up.
func Pieces(f Function) (pieces []kernel.Piece, worst float64) {
	const (
		ends      = 2    // the constant pieces
		roundings = 0.01 // an error that float32 itself makes
	)
	var spans []span
	for i, to := range f.Knots[1:] {
		if len(f.Body.X) > 0 && f.Knots[i] == f.Body.X[0] && to > f.Knots[i] {
			for _, piece := range f.Body.pieces() {
				spans = append(spans, span{Piece: piece, to: float32(to)})
			}
		} else if from := float32(f.Knots[i]); from < float32(to) {
			spans = append(spans, f.fit(from, float32(to)))
		}
	}
	for splits := 0; ; splits++ {
		i := worstOf(spans)
		s, spare := spans[i], !f.Thrifty && len(spans)+ends < kernel.SmallTable
		middle := halfway(s.From, s.to)
		worst = s.err
		if worst <= roundings || worst <= 1 && !spare || splits == maxSplits || middle <= s.From || middle >= s.to {
			break
		}
		spans = slices.Replace(spans, i, i+1, f.fit(s.From, middle), f.fit(middle, s.to))
	}

	first, last := spans[0].From, spans[len(spans)-1].to
	pieces = append(pieces, constant(-math.MaxFloat32, f.At(f.Knots[0])))
	pieces[0].Origin = first
	for _, s := range spans {
		pieces = append(pieces, s.Piece)
	}
	return append(pieces, constant(last, f.At(f.Knots[len(f.Knots)-1]))), worst
}

func worstOf(spans []span) (worst int) {
	for i := range spans {
		if spans[i].err > spans[worst].err {
			worst = i
		}
	}
	return worst
}

// halfway is the middle on the scale ±ln(1 + |x|), which suits power tails too.
func halfway(a, b float32) float32 {
	squeeze := func(x float32) float64 { return math.Copysign(math.Log1p(math.Abs(float64(x))), float64(x)) }
	middle := (squeeze(a) + squeeze(b)) / 2
	return float32(math.Copysign(math.Expm1(math.Abs(middle)), middle))
}

func constant(from float32, y float64) kernel.Piece {
	return kernel.Piece{From: from, Origin: from, Coefficients: [kernel.Degree + 1]float32{float32(y)}}
}

// fit interpolates f at the Chebyshev nodes, and measures the error between them, where it peaks.
func (f Function) fit(from, to float32) span {
	n := kernel.Degree + 1
	if f.Straight {
		n = 2
	}
	s := span{Piece: kernel.Piece{From: from, Origin: (from + to) / 2}, to: to}
	// A knot is rounded to float32, so a jump may lie just inside the piece.
	margin := 2e-7 * max(math.Abs(float64(from)), math.Abs(float64(to)), 1)
	origin, radius := float64(s.Origin), (float64(to)-float64(from))/2-margin
	if radius <= margin {
		s.Coefficients[0] = float32(f.At(origin))
		return s
	}

	var t, c [kernel.Degree + 1]float64
	for i := range n {
		t[i] = radius * math.Cos(math.Pi*(float64(i)+0.5)/float64(n))
		c[i] = f.At(origin + t[i])
	}
	interpolate(t[:n], c[:n])
	for power := range c {
		s.Coefficients[power] = float32(c[power])
	}

	for i := range n + 1 {
		t, got := radius*math.Cos(math.Pi*float64(i)/float64(n)), 0.0
		for _, c := range slices.Backward(s.Coefficients[:]) {
			got = got*t + float64(c)
		}
		want := f.At(origin + t)
		err := math.Abs(got-want) / f.Tolerance(origin+t, want)
		if math.IsNaN(err) {
			err = math.Inf(1)
		}
		s.err = max(s.err, err)
	}
	return s
}

// interpolate replaces the values y at t by the coefficients of the polynomial
// through them, lowest power first: Newton's divided differences, multiplied out.
func interpolate(t, y []float64) {
	n := len(t)
	for order := 1; order < n; order++ {
		for i := n - 1; i >= order; i-- {
			y[i] = (y[i] - y[i-1]) / (t[i] - t[i-order])
		}
	}
	for order := n - 2; order >= 0; order-- {
		for i := order; i < n-1; i++ {
			y[i] -= t[order] * y[i+1]
		}
	}
}
