// Package kernel is the vector code of a simulation: a few operations on rows
// of float32, with one path in each lane.
//
// The Go form of each operation is its definition, and together they are the
// portable kernel. An instruction set overrides any number of them with
// assembly, which gen writes. All forms give the same bits: they round after
// the same steps, fuse the same products and sum in the same order. Methods
// check sizes and indexes, and panic before the assembly could touch memory
// that is not its own.
package kernel

import (
	"fmt"
	"strings"
	"unsafe"

	"github.com/montevar/montevar/internal/num/slab"
)

//go:generate go run -C gen . -out ../kernel_amd64.s -pkg kernel

// Lanes is the number of paths that are simulated together, as a block.
const Lanes = 64

// A Row is one quantity on each path of a block.
type Row [Lanes]float32

// Flags mark paths of a block: any value but zero is a mark.
type Flags [Lanes]uint32

// NewRows returns n zero rows that begin on a cache line.
func NewRows(n int) []Row {
	return unsafe.Slice((*Row)(unsafe.Pointer(unsafe.SliceData(aligned(n*Lanes)))), n)
}

func aligned(n int) []float32 {
	const line = 16 // float32s
	floats := slab.Make[float32](n + line + Lanes)
	skip := -(uintptr(unsafe.Pointer(&floats[0])) / 4) % line
	return floats[skip:][:n]
}

// A Kernel is the operations for one instruction set.
type Kernel struct {
	Name      string
	philox    func(dst []Row, key [2]uint32, counter [4]uint32)
	normal    func(rows []Row)
	correlate func(rows, shared []Row, packed []float32)
	pair      func(dst, rows []Row)
	multiply  func(dst, pairs []Row, packed []uint32)
	scale     func(rows []Row, by *Row)
	resample  func(rows []Row, drawn *[Lanes]uint32, scores []float32, days int)
	lookup    func(rows []Row, tables []Table)
	advance   func(sums, sigmas, z []Row, recursions []Recursion, clipped *Flags, first bool)
	grow      func(dst, sums []Row, exponents []Exponent, clipped *Flags)
	combine   func(dst *Row, rows []Row, terms []Term)
	stepToPar func(zero, quote, growth, annuity, annuitySlope *Row, p *Par) bool
	options   func(dst *Row, rows []Row, options []Option)
}

var portable = Kernel{
	Name:      "portable",
	philox:    philox,
	normal:    normal,
	correlate: correlate,
	pair:      pair,
	multiply:  multiply,
	scale:     scale,
	resample:  resample,
	lookup:    lookup,
	advance:   advance,
	grow:      grow,
	combine:   combine,
	stepToPar: stepToPar,
	options:   options,
}

// overlay returns the portable kernel with the operations that override replaces.
func overlay(name string, override func(k *Kernel)) *Kernel {
	k := portable
	k.Name = name
	override(&k)
	return &k
}

// available holds the kernels that this processor can run, fastest first.
var available = append(native(), &portable)

// Names lists the kernels that this processor can run, fastest first.
func Names() []string {
	names := make([]string, len(available))
	for i, k := range available {
		names[i] = k.Name
	}
	return names
}

// Choose returns the kernel of that name, or the fastest for "".
func Choose(name string) (*Kernel, error) {
	for _, k := range available {
		if name == k.Name || name == "" {
			return k, nil
		}
	}
	return nil, fmt.Errorf("this processor has no kernel %q; choose from %s", name, strings.Join(Names(), ", "))
}

func require(ok bool, problem string) {
	if !ok {
		panic("kernel: " + problem)
	}
}
