package kernel

import (
	"testing"

	"golang.org/x/sys/cpu"
)

// A processor with VNNI would otherwise never run the product that those without it have.
func TestProductWithoutVNNI(t *testing.T) {
	if !cpu.X86.HasAVX512VNNI {
		t.Skip("the kernel of this processor is tested as it is")
	}
	defer func(own func(dst, pairs []Row, packed []uint32)) { available[0].multiply = own }(available[0].multiply)
	available[0].multiply = multiplyAVX512
	TestCorrelateQuantised(t)
}
