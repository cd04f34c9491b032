package sim

import (
	"errors"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/model/copula"
)

// Covariance is that of the factors' returns on the first day, in the model's order. It takes the
// copula's correlation for that of z, and the scale of z, which is 1 or nearly so in a fitted model, for its standard deviation.
func (m *Model) Covariance() ([][]float64, error) {
	c, err := m.Covariances()
	if err != nil {
		return nil, err
	}
	covariance := make([][]float64, len(m.Factors))
	for i := range covariance {
		covariance[i] = make([]float64, len(m.Factors))
		for j := range i + 1 {
			covariance[i][j] = c.At(i, j)
			covariance[j][i] = covariance[i][j]
		}
	}
	return covariance, nil
}

// Covariances are those of [Model.Covariance] without the matrix, which a large model makes slow. They are safe for concurrent use.
type Covariances struct {
	system *system
	scales []float64 // of its drivers
	linked copula.Correlations
}

// Covariances checks the model. The result shares its correlations.
func (m *Model) Covariances() (*Covariances, error) {
	r, err := new(Compiler).resolve(m.heedEdits())
	if err != nil {
		return nil, err
	}
	factors := make([]*factor, len(m.Factors))
	for i := range factors {
		factors[i] = r.factors[m.Factors[i].Name]
	}
	y, linked := r.system(factors), copula.Independent(1)
	if len(y.drivers) > 1 {
		linked = y.selected()
	}
	c := &Covariances{system: y, linked: linked.Correlations()}
	if c.linked == nil {
		return nil, errors.New("the " + y.copula.Kind + " copula has no correlation matrix")
	}
	for _, d := range y.drivers {
		c.scales = append(c.scales, d.scale())
	}
	return c, nil
}

// At is the covariance of the factors at two places in the model.
func (c *Covariances) At(i, j int) (sum float64) {
	for _, a := range c.system.terms[max(i, j)] {
		for _, b := range c.system.terms[min(i, j)] {
			sum += a.Weight * c.scales[a.Driver] * c.linked.At(a.Driver, b.Driver) * c.scales[b.Driver] * b.Weight
		}
	}
	return sum
}

// Variance is that of a weighted sum of the factors at some places in the model.
func (c *Covariances) Variance(places []int, weights []float64) float64 {
	sums := map[int]float64{}
	for k, i := range places {
		for _, t := range c.system.terms[i] {
			sums[t.Driver] += weights[k] * t.Weight * c.scales[t.Driver]
		}
	}
	drivers, onDrivers := slices.Sorted(maps.Keys(sums)), make([]float64, len(sums))
	for k, driver := range drivers {
		onDrivers[k] = sums[driver]
	}
	return c.linked.Variance(drivers, onDrivers)
}
