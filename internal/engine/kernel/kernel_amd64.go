package kernel

import "golang.org/x/sys/cpu"

// native returns the vector kernels that this processor can run, fastest first.
func native() (kernels []*Kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW {
		kernels = append(kernels, overlay("avx512", useAVX512))
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, overlay("avx2", useAVX2))
	}
	return kernels
}

func useAVX512(k *Kernel) {
	k.philox = philoxAVX512
	k.normal = normalAVX512
	k.correlate = correlateAVX512
	k.pair = pairAVX512
	k.multiply = multiplyAVX512
	if cpu.X86.HasAVX512VNNI {
		k.multiply = multiplyVNNIAVX512
	}
	k.scale = scaleAVX512
	k.resample = resampleAVX512
	k.lookup = lookupAVX512
	k.advance = advanceAVX512
	k.grow = growAVX512
	k.combine = combineAVX512
	k.stepToPar = stepToParAVX512
	k.options = optionsAVX512
}

func useAVX2(k *Kernel) {
	k.philox = philoxAVX2
	k.normal = normalAVX2
	k.correlate = correlateAVX2
	k.pair = pairAVX2
	k.multiply = multiplyAVX2
	k.scale = scaleAVX2
	k.resample = resampleAVX2
	k.lookup = lookupAVX2
	k.advance = advanceAVX2
	k.grow = growAVX2
	k.combine = combineAVX2
	k.stepToPar = stepToParAVX2
	k.options = optionsAVX2
}

func philoxAVX512(dst []Row, key [2]uint32, counter [4]uint32)
func normalAVX512(rows []Row)
func correlateAVX512(rows, shared []Row, packed []float32)
func pairAVX512(dst, rows []Row)
func multiplyAVX512(dst, pairs []Row, packed []uint32)
func multiplyVNNIAVX512(dst, pairs []Row, packed []uint32)
func scaleAVX512(rows []Row, by *Row)
func resampleAVX512(rows []Row, drawn *[Lanes]uint32, scores []float32, days int)
func lookupAVX512(rows []Row, tables []Table)
func advanceAVX512(sums, sigmas, z []Row, recursions []Recursion, clipped *Flags, first bool)
func growAVX512(dst, sums []Row, exponents []Exponent, clipped *Flags)
func combineAVX512(dst *Row, rows []Row, terms []Term)
func stepToParAVX512(zero, quote, growth, annuity, annuitySlope *Row, p *Par) (moved bool)
func optionsAVX512(dst *Row, rows []Row, options []Option)

func philoxAVX2(dst []Row, key [2]uint32, counter [4]uint32)
func normalAVX2(rows []Row)
func correlateAVX2(rows, shared []Row, packed []float32)
func pairAVX2(dst, rows []Row)
func multiplyAVX2(dst, pairs []Row, packed []uint32)
func scaleAVX2(rows []Row, by *Row)
func resampleAVX2(rows []Row, drawn *[Lanes]uint32, scores []float32, days int)
func lookupAVX2(rows []Row, tables []Table)
func advanceAVX2(sums, sigmas, z []Row, recursions []Recursion, clipped *Flags, first bool)
func growAVX2(dst, sums []Row, exponents []Exponent, clipped *Flags)
func combineAVX2(dst *Row, rows []Row, terms []Term)
func stepToParAVX2(zero, quote, growth, annuity, annuitySlope *Row, p *Par) (moved bool)
func optionsAVX2(dst *Row, rows []Row, options []Option)
