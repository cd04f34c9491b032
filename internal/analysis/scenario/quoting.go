package scenario

import "math"

// totalLoss stands for the log return of a price that goes to zero: e^totalLoss − 1 rounds to −1.
const totalLoss = -40

// A quoting is how a series is read: by differences, as a price, or as the inverse of a price.
type quoting struct{ absolute, inverse bool }

func (f Factor) asHeld() quoting { return quoting{f.Absolute, f.Inverted && !f.Absolute} }

func (q quoting) sign() float64 {
	if q.inverse {
		return -1
	}
	return 1
}

// simple turns the series' log return into the simple return of the quote. A difference stays as it is.
func (q quoting) simple(move float64) float64 {
	if q.absolute {
		return move
	}
	return math.Expm1(q.sign() * move)
}

// fromSimple undoes simple. The quote loses at most everything.
func (q quoting) fromSimple(change float64) float64 {
	if q.absolute {
		return change
	}
	return q.sign() * max(math.Log1p(max(change, -1)), totalLoss)
}
