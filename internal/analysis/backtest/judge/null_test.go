package judge

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
)

// The standard normal's 95% VaR and ES are Φ⁻¹(0.95) and φ(Φ⁻¹(0.95))/0.05.
func addNormalDay(n *NullDistribution, day int) {
	n.Add(7, civil.Date(day), 0.95, 1.6448536269514722, 2.0627128075074253, each(special.NormalQuantile))
}

func TestNullMergesToTheSameBitsForAnySplit(t *testing.T) {
	const days = 30
	var whole NullDistribution
	for day := range days {
		addNormalDay(&whole, day)
	}
	rapid.Check(t, func(t *rapid.T) {
		var parts [4]NullDistribution
		for _, day := range rapid.Permutation(every(1, days)).Draw(t, "order") {
			addNormalDay(&parts[rapid.IntRange(0, 3).Draw(t, "part")], day)
		}
		var merged, read NullDistribution
		for i := range parts {
			data, _ := parts[i].MarshalBinary()
			if err := read.UnmarshalBinary(data); err != nil {
				t.Fatal(err)
			}
			merged.Merge(&read)
		}
		if merged != whole {
			t.Fatal("the split shows")
		}
	})
}

// Hits are Binomial(1000, 0.05) in each history, and loss/ES has mean 1 with a
// deviation of 0.18. Tolerances are four standard errors.
func TestNullHasTheMomentsOfItsDistribution(t *testing.T) {
	var null NullDistribution
	for day := range 1000 {
		addNormalDay(&null, day)
	}
	var hits, squares, ratios float64
	for _, h := range &null.histories {
		hits += float64(h.hits)
		squares += (float64(h.hits) - 50) * (float64(h.hits) - 50)
		ratios += float64(h.ratios) / (1 << 16)
	}
	if math.Abs(hits/replications-50) > 4*math.Sqrt(47.5/replications) ||
		math.Abs(squares/replications/47.5-1) > 4*math.Sqrt(2.0/replications) ||
		math.Abs(ratios/hits-1) > 4*0.18/math.Sqrt(hits) {
		t.Errorf("hits have mean %g and variance %g, and loss/ES mean %g", hits/replications, squares/replications, ratios/hits)
	}
}

// The loss is 1 on 2% of the days and else 0, so at 95% VaR is 0 and ES is 0.4.
// Every exceedance is 2.5 times ES, and that is no fault.
func TestAnAtomAtVaRIsNoExceedance(t *testing.T) {
	quantile := func(u float64) float64 { return math.Floor(u / 0.98) }
	track, random := correct(1000, 0.95), stream.New(1, "atom")
	track.Null = new(NullDistribution)
	for i, date := range track.Dates {
		track.Loss[i], track.VaR[i], track.ES[i] = quantile(random.Float64()), 0, 0.4
		track.Null.Add(1, date, 0.95, 0, 0.4, each(quantile))
	}
	var hits float64
	for _, h := range &track.Null.histories {
		hits += float64(h.hits) / replications
	}
	if math.Abs(hits-20) > 4*math.Sqrt(19.6/replications) {
		t.Errorf("%g simulated hits on average, want 20", hits)
	}
	if r := all(t, track).Results[0]; *r.Z1.P != 1 || r.McNeilFrey != nil || r.DuEscanciano != nil || r.FZ0 != nil {
		t.Errorf("got %+v", r)
	}
}

func TestDamagedNullsAreRefused(t *testing.T) {
	var null NullDistribution
	addNormalDay(&null, 0)
	data, _ := null.MarshalBinary()
	for _, bad := range [][]byte{nil, data[:1], data[:len(data)-1], append([]byte{2}, data[1:]...), append([]byte{1, 0}, data[2:]...), append(data, 0)} {
		if new(NullDistribution).UnmarshalBinary(bad) == nil {
			t.Errorf("%d damaged bytes were read", len(bad))
		}
	}
}

func FuzzNull(f *testing.F) {
	var null NullDistribution
	for day := range 3 {
		data, _ := null.MarshalBinary()
		f.Add(data)
		addNormalDay(&null, day)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, second NullDistribution
		if first.UnmarshalBinary(data) != nil {
			return
		}
		data, _ = first.MarshalBinary()
		if err := second.UnmarshalBinary(data); err != nil || first != second {
			t.Fatal("no round trip:", err)
		}
	})
}

func BenchmarkNullAdd(b *testing.B) {
	var null NullDistribution
	for day := 0; b.Loop(); day++ {
		addNormalDay(&null, day)
	}
}

// each applies a quantile function to a list.
func each(quantile func(u float64) float64) func([]float64) {
	return func(all []float64) {
		for i, u := range all {
			all[i] = quantile(u)
		}
	}
}
