package shock

import "math"

// TotalLoss stands for the log return of a price that goes to zero: e^TotalLoss − 1 rounds to −1.
const TotalLoss = -40

// A Quoting is how a series is read: by differences, as a price, or as the inverse of a price.
type Quoting struct{ Absolute, Inverse bool }

// AsHeld is the way up that the portfolio holds the factor.
func (f Factor) AsHeld() Quoting { return Quoting{f.Absolute, f.Inverted && !f.Absolute} }

// Sign is −1 for an inverse, and otherwise 1.
func (q Quoting) Sign() float64 {
	if q.Inverse {
		return -1
	}
	return 1
}

// Simple turns the series' log return into the simple return of the quote. A difference stays as it is.
func (q Quoting) Simple(move float64) float64 {
	if q.Absolute {
		return move
	}
	return math.Expm1(q.Sign() * move)
}

// FromSimple undoes Simple. The quote loses at most everything.
func (q Quoting) FromSimple(change float64) float64 {
	if q.Absolute {
		return change
	}
	return q.Sign() * max(math.Log1p(max(change, -1)), TotalLoss)
}
