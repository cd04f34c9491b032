package report

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/report/text"
)

// largestMatrix is the most factors whose correlations are all shown.
const largestMatrix = 12

// hundredths writes a correlation. Adding 0 turns −0 into 0.
func hundredths(rho float64) string { return fmt.Sprintf("%.2f", math.Round(100*rho)/100+0) }

func (p fitPage) copula() string {
	c := p.Copula
	if c == nil {
		return ""
	}
	t := text.Table{Labels: 2}
	switch {
	case c.Ranks != nil:
		t.Add("Copula", fmt.Sprintf("%s, of %s", c.Kind, text.Counted(len(c.Ranks[0]), "past day")))
		return t.String()
	case c.Nu != 0:
		t.Add("Copula", fmt.Sprintf("%s, with nu %.3g", c.Kind, c.Nu))
	default:
		t.Add("Copula", c.Kind)
	}
	if c.Shrinkage > 0 {
		t.Add("Shrinkage", text.Percent(c.Shrinkage)+" of the way to the mean correlation")
	}
	if len(p.Factors) <= largestMatrix {
		return t.String() + "\n" + p.matrix()
	}
	p.addExtremes(&t)
	return t.String()
}

// matrix is the lower triangle. Its columns are numbered, as names may be long.
func (p fitPage) matrix() string {
	t := text.Table{Header: []string{"Correlation"}, Labels: 1}
	for i, f := range p.Factors {
		t.Header = append(t.Header, text.Count(i+1))
		row := []string{fmt.Sprintf("%2d %s", i+1, f.Name)}
		for _, rho := range p.Copula.Correlation[i][:i+1] {
			row = append(row, hundredths(rho))
		}
		t.Add(row...)
	}
	return t.String()
}

func (p fitPage) addExtremes(t *text.Table) {
	type pair struct {
		i, j int
		rho  float64
	}
	low, high, sum := pair{rho: 2}, pair{rho: -2}, 0.0
	for i, row := range p.Copula.Correlation {
		for j, rho := range row[:i] {
			if rho < low.rho {
				low = pair{i, j, rho}
			}
			if rho > high.rho {
				high = pair{i, j, rho}
			}
			sum += rho
		}
	}
	n := len(p.Factors)
	named := func(x pair) string {
		return fmt.Sprintf("%s, of %s and %s", hundredths(x.rho), p.Factors[x.j].Name, p.Factors[x.i].Name)
	}
	t.Add("Mean correlation", hundredths(sum/float64(n*(n-1)/2)))
	t.Add("Lowest", named(low))
	t.Add("Highest", named(high))
}
