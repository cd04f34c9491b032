package kernel

import "golang.org/x/sys/cpu"

// native returns the vector kernels that this processor can run, fastest first.
func native() (kernels []*Kernel) {
	if cpu.X86.HasAVX512F {
		kernels = append(kernels, &Kernel{
			"avx512", philoxAVX512, normalAVX512, correlateAVX512, scaleAVX512, resampleAVX512,
			lookupAVX512, advanceAVX512, growAVX512, combineAVX512,
		})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, &Kernel{
			"avx2", philoxAVX2, normalAVX2, correlateAVX2, scaleAVX2, resampleAVX2,
			lookupAVX2, advanceAVX2, growAVX2, combineAVX2,
		})
	}
	return kernels
}

func philoxAVX512(dst []Row, key [2]uint32, counter [4]uint32)
func normalAVX512(rows []Row)
func correlateAVX512(rows []Row, packed []float32)
func scaleAVX512(rows []Row, by *Row)
func resampleAVX512(rows []Row, picks *[Lanes]uint32, scores []float32, days int)
func lookupAVX512(rows []Row, tables []Table)
func advanceAVX512(sums, sigmas, z []Row, filters []Filter, clipped *Flags, first bool)
func growAVX512(dst, sums []Row, exponents []Exponent, clipped *Flags)
func combineAVX512(dst *Row, rows []Row, terms []Term)

func philoxAVX2(dst []Row, key [2]uint32, counter [4]uint32)
func normalAVX2(rows []Row)
func correlateAVX2(rows []Row, packed []float32)
func scaleAVX2(rows []Row, by *Row)
func resampleAVX2(rows []Row, picks *[Lanes]uint32, scores []float32, days int)
func lookupAVX2(rows []Row, tables []Table)
func advanceAVX2(sums, sigmas, z []Row, filters []Filter, clipped *Flags, first bool)
func growAVX2(dst, sums []Row, exponents []Exponent, clipped *Flags)
func combineAVX2(dst *Row, rows []Row, terms []Term)
