package sim

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Checksum is a hash of what the model's common factors stand in for: the factors' names, the own parameters
// of the members, and Copula. Prices and records of the fit are left out. See Common.Checksum.
func (m *Model) Checksum() string {
	hash, members := sha256.New(), map[string]bool{}
	numbers := func(values ...float64) {
		data := binary.AppendUvarint(make([]byte, 0, 8*len(values)+8), uint64(len(values)))
		for _, v := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v+0)) // Adding 0 turns −0 into 0, as a file may.
		}
		hash.Write(data)
	}
	entry := func(kind string, params map[string]float64) {
		fmt.Fprintf(hash, "%q", kind)
		for _, key := range slices.Sorted(maps.Keys(params)) {
			fmt.Fprintf(hash, "%q", key)
			numbers(params[key])
		}
	}
	for i := 0; m.Common != nil && i < len(m.Common.Series); i++ {
		members[m.Common.Series[i].Name] = true
	}
	for _, f := range m.Factors {
		fmt.Fprintf(hash, "%q %t", f.Name, f.Absolute)
		if !members[f.Name] {
			continue
		}
		fmt.Fprint(hash, f.KeepMean)
		numbers(f.Mean, f.Phi, f.Last, f.MaxMove)
		if f.Filter != nil {
			entry(f.Filter.Kind, f.Filter.Params)
		}
		entry(f.Law.Kind, f.Law.Params)
		numbers(f.Law.Sample...)
	}
	if c := m.Copula; c != nil {
		entry(c.Kind, c.Params)
		numbers(c.Nu)
		for _, row := range slices.Concat(c.Correlation, c.Ranks, c.Loadings) {
			numbers(row...)
		}
		for _, b := range c.Blocks {
			fmt.Fprint(hash, b.Rows)
			numbers(slices.Concat(b.Matrix...)...)
		}
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// heedEdits is the model itself, or else a copy without the common factors that would hide an edit of it.
func (m *Model) heedEdits() *Model {
	if m.Common == nil || m.Common.Checksum == "" || m.Common.Checksum == m.Checksum() {
		return m
	}
	edited := *m
	edited.Common = nil
	edited.Warnings = append(slices.Clip(m.Warnings), `the model's "factors" or "copula" were edited, so they are used as they stand, `+
		`and its common factors are dropped; to keep those, make the edit under "common" and remove its "checksum"`)
	return &edited
}
