package judge

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/montevar/montevar/internal/data/civil"
)

// A NullDistribution is the simulated null distribution of Acerbi and Szekely's statistics: 2,000 histories drawn from
// the forecasts' own distributions, reduced to the sums that those need. It counts in whole numbers, so
// any split of the days merges to the same bits. The zero value holds no day.
type NullDistribution struct {
	days      uint64
	histories [replications]history
}

// A history sums up the exceedances of one run of losses.
type history struct {
	hits   uint64
	ratios int64 // Σ loss/ES over the hits, in units of 2⁻¹⁶
}

// add records an exceedance. The cap leaves room for 2²³ of them.
func (h *history) add(ratio float64) {
	const unit, limit = 1 << 16, 1 << 24
	h.hits++
	h.ratios += int64(math.Floor(max(-limit, min(ratio, limit))*unit + 0.5))
}

// Add draws one day's loss in every history. quantiles replaces each u by that quantile of the day's
// loss, which at the level is VaR; it is given about 2,000·(1 − level) of them in all, with
// level ≤ u < 1. The draws depend on seed, day and level alone. Call Add once for
// every day of the track, whatever its VaR and ES.
func (n *NullDistribution) Add(seed uint64, day civil.Date, level, valueAtRisk, es float64, quantiles func(u []float64)) {
	n.days++
	if !isDivisor(es) || !(level > 0 && level < 1) {
		return // such a track is not tested
	}
	const belowOne = 1 - 1e-12
	d := splitMix(seed).branch(uint64(day)).branch(math.Float64bits(level))
	logLevel := math.Log(level)
	var draws [64]float64
	// Skip to the histories whose uniform draw is beyond the level.
	for i := d.failures(logLevel, replications); i < replications; {
		var hit [len(draws)]int
		count := 0
		for ; i < replications && count < len(hit); i += 1 + d.failures(logLevel, replications) {
			hit[count], draws[count] = i, max(level, min(level+(1-level)*d.uniform(), belowOne))
			count++
		}
		quantiles(draws[:count])
		for k, loss := range draws[:count] {
			if loss > valueAtRisk { // not so inside an atom at VaR
				n.histories[hit[k]].add(loss / es)
			}
		}
	}
}

// Merge adds the days of other, which must be other days.
func (n *NullDistribution) Merge(other *NullDistribution) {
	n.days += other.days
	for i := range n.histories {
		n.histories[i].hits += other.histories[i].hits
		n.histories[i].ratios += other.histories[i].ratios
	}
}

const nullVersion = 1

// MarshalBinary writes a version byte and then varints: the days, and for each
// history its hits and, if it has any, its ratios. That is 2 to 12 kB.
func (n *NullDistribution) MarshalBinary() ([]byte, error) {
	data := binary.AppendUvarint(append(make([]byte, 0, 5*replications), nullVersion), n.days)
	for _, h := range &n.histories {
		data = binary.AppendUvarint(data, h.hits)
		if h.hits > 0 {
			data = binary.AppendVarint(data, h.ratios)
		}
	}
	return data, nil
}

var errDamagedNull = errors.New("the simulated ES statistics are damaged, or of another version")

// UnmarshalBinary reads what MarshalBinary wrote. On an error n is unchanged.
func (n *NullDistribution) UnmarshalBinary(data []byte) error {
	if len(data) == 0 || data[0] != nullVersion {
		return errDamagedNull
	}
	var read NullDistribution
	var size int
	read.days, size = binary.Uvarint(data[1:])
	if size <= 0 {
		return errDamagedNull
	}
	data = data[1+size:]
	for i := range read.histories {
		h := &read.histories[i]
		h.hits, size = binary.Uvarint(data)
		if size <= 0 || h.hits > read.days {
			return errDamagedNull
		}
		data = data[size:]
		if h.hits == 0 {
			continue
		}
		h.ratios, size = binary.Varint(data)
		if size <= 0 {
			return errDamagedNull
		}
		data = data[size:]
	}
	if len(data) > 0 {
		return errDamagedNull
	}
	*n = read
	return nil
}
