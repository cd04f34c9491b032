package dist

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/diag"
)

// A tail needs fewestExtremes values for a fit, and gets a warning with under fewExtremes.
const fewestExtremes, fewExtremes = 10, 20

// The shape ξ, which is 1/α in a Pareto tail, lies in (−1, maxXi]. Below
// regularXi the estimate is not asymptotically normal, and has no standard error.
const regularXi, maxXi = -0.5, 2

// A tailFit is the estimate of one tail.
type tailFit struct {
	share          float64
	values, stdErr []float64 // in the order of the params; a standard error of 0 is none
	xi             float64
	count          int // of the values fitted
	asked, ties    int // if ties at the threshold cut the count: what it was before, and how many they are
	test           *Test
}

// fitBoth fits each tail on its own. One that has no sound fit stays empirical.
func (k *tailKind) fitBoth(z []float64, o FitOptions) (Fitted, error) {
	o.Tail, o.Block = cmp.Or(o.Tail, k.defaults.Tail), cmp.Or(o.Block, k.defaults.Block)
	if !(0 < o.Tail && o.Tail <= maxTail) {
		return Fitted{}, diag.Errorf("{tail} is %g, but must be a share above 0 and below 0.5, such as %g", o.Tail, k.defaults.Tail)
	}
	if o.Block < 0 {
		return Fitted{}, diag.Errorf("{block} is %d, but must be at least 1", o.Block)
	}
	if err := checkValues(z); err != nil {
		return Fitted{}, err
	}
	fitted := Fitted{Converged: true}
	if o.Assess {
		fitted.StdErr, fitted.Tests = map[string]float64{}, map[string]Test{}
	}
	if o.Rolling == nil {
		o.Rolling = new(Rolling)
	}
	o.Rolling.sample = slices.Grow(o.Rolling.sample[:0], len(z))[:len(z)]
	x := o.Rolling.sample // ends as the upper tail's x, which is the sample
	var tails [2]splicedTail
	for end := range ends {
		if o.end = end; ends[end].sign > 0 {
			copy(x, z)
		} else {
			floats.ScaleTo(x, -1, z)
		}
		if o.Ignore[end] {
			tails[end] = noTail
			continue
		}
		tail, fit, err := k.fitTail(x, o)
		if err != nil {
			tails[end], fitted.Converged = noTail, false
			fitted.Warnings.Addf(diag.TailFitFailed, "the %s tail has no %s fit and falls back to empirical, "+
				"which never goes beyond the worst day seen: %v", ends[end].name, k.name, err)
			continue
		}
		tails[end] = tail
		fitted.Warnings = append(fitted.Warnings, fit.warnings(ends[end].name)...)
		if o.Assess {
			k.assess(&fitted, end, fit)
		}
	}
	body := &empirical{sample: x}
	fitted.Distribution = body
	if tails[0].share > 0 || tails[1].share > 0 {
		fitted.Distribution = &spliced{k, body, tails[0], tails[1]}
	}
	return fitted, nil
}

func (k *tailKind) fitTail(x []float64, o FitOptions) (splicedTail, tailFit, error) {
	fit, err := k.fit(x, o)
	if err != nil {
		return noTail, fit, err
	}
	for i, p := range k.params {
		if err := p.check(fit.values[i]); err != nil {
			return noTail, fit, fmt.Errorf("its estimate of %w", err)
		}
	}
	if tailCount(fit.share, len(x)) == 0 {
		return noTail, fit, diag.Errorf("it holds none of the values; raise {tail}")
	}
	tail, ok := k.newTail(fit.values, fit.share, x, 1)
	if !ok {
		return noTail, fit, diag.Errorf("the formula reaches past the median; lower {tail}")
	}
	return tail, fit, nil
}

func (k *tailKind) assess(fitted *Fitted, end int, fit tailFit) {
	for i, se := range fit.stdErr {
		if se > 0 {
			fitted.StdErr[tailKey(end, k.params[i].Name)] = se
		}
	}
	if fit.test != nil {
		fitted.Tests[tailKey(end, "tail")] = *fit.test
	}
}

func (f tailFit) warnings(end string) (warnings diag.Warnings) {
	if f.ties > 0 {
		warnings.Addf(diag.TiedThreshold, "the %s tail holds %d values, not %d, because %d are equal at its threshold", end, f.count, f.asked, f.ties)
	}
	if f.count < fewExtremes {
		warnings.Addf(diag.FewExtremes, "the %s tail is fitted to only %d values, so its shape is uncertain; a longer {window} gives more", end, f.count)
	}
	switch {
	case f.xi >= 1:
		warnings.Addf(diag.InfiniteMean, "the %s tail is so heavy (ξ = %.2f) that it has no mean, and its ES rests on {max-move}; check the prices for errors", end, f.xi)
	case f.xi < regularXi:
		warnings.Addf(diag.BoundedTail, "the %s tail ends abruptly (ξ = %.2f), close to the worst day seen; high levels may understate the risk", end, f.xi)
	}
	return warnings
}

// checkCount refuses too few extremes. The error calls them what.
func checkCount(count int, what string, cure diag.Text) error {
	if count < fewestExtremes {
		return diag.Errorf("a fit needs %d %s, and there are %d; %s", fewestExtremes, what, count, cure)
	}
	return nil
}
