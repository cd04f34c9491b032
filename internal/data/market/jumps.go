package market

import (
	"fmt"
	"math"
)

const (
	twoForOne      = 0.06 // how far, in logs, a factor may be from 2 to pass for a split
	anySplit       = 2.8  // from this factor up a whole number is always near
	anyUnit        = 60   // from this factor up no split is likely
	standsOut      = 15   // a jump is this many times the mean move around it; in a crash those days move too
	jumpAround     = 10   // days either side
	unitErrorLasts = 20   // quotes within which a unit error is undone
)

// A jump is a change of price by a factor too large for a market move. It happens at quote at, and is
// undone at quote back if that is not 0.
type jump struct {
	at, back int
	factor   float64 // above 1, for a fall too
}

// isUnitError tells a wrong unit or a bad quote from a split, which lasts.
func (j jump) isUnitError() bool { return j.back > 0 || j.factor >= anyUnit }

func unitErrors(s *Series, _ bool) (found []anomaly) {
	for _, j := range s.jumps() {
		if !j.isUnitError() {
			continue
		}
		a := anomaly{j.at - 1, max(j.at, j.back), j.factor, s.move(j.at)}
		if j.back > 0 {
			a.text += fmt.Sprintf(", and back to %.7g on %s", s.Closes[j.back], s.Dates[j.back])
		}
		found = append(found, a)
	}
	return found
}

func splits(s *Series, absolute bool) (found []anomaly) {
	for _, j := range s.jumps() {
		if j.isUnitError() || absolute {
			continue
		}
		terms := "%s (about %.0f for 1)"
		if s.Closes[j.at] > s.Closes[j.at-1] {
			terms = "%s (about 1 for %.0f)"
		}
		found = append(found, anomaly{j.at - 1, j.at, j.factor, fmt.Sprintf(terms, s.move(j.at), j.factor)})
	}
	return found
}

// threeForTwoSplits finds the lasting falls by a third. A bad day can make one too, so the
// fall must be as near to that as a usual day's move allows, and must stand alone.
func threeForTwoSplits(s *Series, absolute bool) (found []anomaly) {
	const ratio, least, most = 1.5, 0.02, 0.04 // the two bound how far, in logs, a factor may be from the ratio
	for i := 1; i < len(s.Closes) && !absolute && !s.Origin.Returns; i++ {
		if s.Closes[i] < 1 || s.Closes[i-1] < 1.4*s.Closes[i] || s.Dates[i]-s.Dates[i-1] > longestHoliday {
			continue
		}
		factor := s.factor(i-1, i)
		usual, largest := s.movesAround(i)
		if fall := math.Log(factor); math.Abs(math.Log(factor/ratio)) < min(max(4*usual, least), most) && fall > 10*usual && fall > 3*largest {
			found = append(found, anomaly{i - 1, i, factor, s.move(i) + " (about 3 for 2)"})
		}
	}
	return found
}

// movesAround gives the mean and the largest size of the log returns on either side of one.
func (s *Series) movesAround(i int) (mean, largest float64) {
	days := 0.0
	for k := max(1, i-jumpAround); k < min(len(s.Closes), i+1+jumpAround); k++ {
		if k != i {
			move := math.Log(s.factor(k-1, k))
			mean, largest, days = mean+move, max(largest, move), days+1
		}
	}
	return mean / max(days, 1), largest
}

func (s *Series) move(i int) string {
	return fmt.Sprintf("goes from %.7g to %.7g on %s", s.Closes[i-1], s.Closes[i], s.Dates[i])
}

func (s *Series) jumps() (found []jump) {
	for i := 1; i < len(s.Closes); i++ {
		if !s.jumpsAt(i) {
			continue
		}
		j := jump{at: i, factor: s.factor(i-1, i)}
		for k := i + 1; k < min(len(s.Closes), i+1+unitErrorLasts) && j.back == 0; k++ {
			if s.factor(k-1, k) > 1.8 && s.Closes[k] > 0 && s.factor(i-1, k) < math.Sqrt(j.factor) {
				j.back = k
			}
		}
		found, i = append(found, j), max(i, j.back)
	}
	return found
}

// factor is the larger of two quotes over the smaller, and 1 unless both are positive.
func (s *Series) factor(i, k int) float64 {
	low, high := min(s.Closes[i], s.Closes[k]), max(s.Closes[i], s.Closes[k])
	if low <= 0 {
		return 1
	}
	return min(high/low, math.MaxFloat64)
}

func (s *Series) jumpsAt(i int) bool {
	factor := s.factor(i-1, i)
	if factor < 1.8 || factor < anySplit && math.Abs(math.Log(factor/2)) > twoForOne {
		return false
	}
	// A yield or a penny stock can double in one tick, and any price can across a long gap.
	cents := 100 * min(s.Closes[i-1], s.Closes[i])
	if cents < 10.5 && math.Abs(cents-math.Round(cents)) < 1e-9 || factor < anyUnit && s.Dates[i]-s.Dates[i-1] > 100 {
		return false
	}
	var moves, days float64
	for k := max(1, i-jumpAround); k < min(len(s.Closes), i+1+jumpAround); k++ {
		if s.Closes[k] <= 0 {
			return false
		}
		if other := s.factor(k-1, k); other < 0.8*factor || other > 1.25*factor { // neither the jump nor its undoing
			moves, days = moves+math.Log(min(other, anySplit)), days+1
		}
	}
	return math.Log(factor)*days >= standsOut*moves
}
