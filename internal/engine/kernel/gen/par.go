package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Par.
const (
	parQuote = 4 * iota
	parDiscount
	parLess
	parSlope
	parTolerance
	parMaxStep
	parLow
	parHigh
)

// stepToPar follows kernel.stepToPar, which explains the constants.
func (k isa) stepToPar() {
	TEXT("stepToPar"+k.name, NOSPLIT, "func(zero, quote, growth, annuity, annuitySlope, p *int) (moved bool)")
	pointer := func(name string) Mem { return at(Load(Param(name), GP64())) }
	zero, quote, growth, annuity, annuitySlope, p := pointer("zero"), pointer("quote"), pointer("growth"), pointer("annuity"), pointer("annuitySlope"), pointer("p")
	field := func(offset int) VecVirtual { return k.broadcast(p.Offset(offset)) }
	changed := k.zero()
	for i := range rowBytes / k.bytes() {
		q, less, slope := k.apply(VADDPS, field(parQuote), k.nth(quote, i)), field(parLess), field(parSlope)
		VFMADD231PS(k.nth(growth, i), field(parDiscount), less)
		excess := k.load(less)
		VFMADD231PS(k.nth(annuity, i), q, excess)
		VFMADD231PS(k.nth(growth, i), slope, slope)
		VFMADD231PS(k.nth(annuitySlope, i), q, slope)
		step, limit := k.apply(VDIVPS, excess, k.apply(VMAXPS, slope, k.float(1e-20))), field(parMaxStep)
		step = k.apply(VMAXPS, k.apply(VMINPS, step, limit), k.apply(k.xor, limit, k.word(signBit)))

		tolerance := field(parTolerance)
		VFMADD231PS(k.float(1e-6), k.abs(less), tolerance)
		step = k.unlessNegative(step, k.apply(VSUBPS, k.abs(excess), tolerance))
		before := k.load(k.nth(zero, i))
		after := k.apply(VMAXPS, k.apply(VMINPS, k.apply(VADDPS, before, step), field(parHigh)), field(parLow))
		VMOVUPS(after, k.nth(zero, i))
		k.or(k.apply(k.xor, before, after), changed)
	}
	if k.wide() {
		lanes := K()
		VPTESTMD(changed, changed, lanes)
		KORTESTW(lanes, lanes)
	} else {
		VPTEST(changed, changed)
	}
	moved := GP8()
	SETNE(moved)
	Store(moved, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
