package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Option.
const (
	optionMove      = 0
	optionGrowth    = 8
	optionDiscount  = 12
	optionVol       = 28
	optionWidth     = 36
	optionSide      = 40
	optionAsset     = 44
	optionStrike    = 48
	optionMoneyness = 52
	optionToday     = 56
	optionBytes     = 60
)

// options follows kernel.options, which explains the constants. Each step is taken for a whole batch, as the chain of steps is long.
func (k isa) options() {
	k.routine("options", "dst *int, rows []int, options []int", func() {
		k.columns(func(shift func(Register) Register) {
			dst, rows := at(shift(Load(Param("dst"), GP64()))), shift(base("rows"))
			option, count := base("options"), length("options")
			countDown(count, 1, func() {
				for i, pnl := range k.option(rows, at(option)) {
					VMOVUPS(k.apply(VADDPS, pnl, k.nth(dst, i)), k.nth(dst, i))
				}
				ADDQ(U32(optionBytes), option)
			})
		})
	})
}

// option is what one option makes on a batch of paths.
func (k isa) option(rows Register, o Mem) []VecVirtual {
	each := func(vector func(i int) VecVirtual) []VecVirtual { return vecs(k.batch(), vector) }
	fields := func(offset int) []VecVirtual {
		return each(func(int) VecVirtual { return k.broadcast(o.Offset(offset)) })
	}
	// plus adds weight × row to each sum.
	plus := func(sums []VecVirtual, row, weight int) []VecVirtual {
		from, times := rowAt(rows, o.Offset(row)), k.broadcast(o.Offset(weight))
		for i := range sums {
			VFMADD231PS(k.nth(from, i), times, sums[i])
		}
		return sums
	}
	plusTerm := func(sums []VecVirtual, term int) []VecVirtual { return plus(sums, term+termRow, term+termWeight) }

	from, times := rowAt(rows, o.Offset(optionDiscount+termRow)), k.broadcast(o.Offset(optionDiscount+termWeight))
	y := plusTerm(each(func(i int) VecVirtual { return k.apply(VMULPS, times, k.nth(from, i)) }), optionDiscount+termBytes)
	k.update(y, VMINPS, k.float(64))
	k.update(y, VMAXPS, k.float(-64))
	w := plusTerm(fields(optionWidth), optionVol)
	k.update(w, VMAXPS, k.float(1e-9))
	k.update(w, VMULPS, k.broadcast(o.Offset(optionSide)))
	a, half := plusTerm(fields(optionMoneyness), optionMove), k.float(0.5)
	b := each(func(i int) VecVirtual {
		VSUBPS(y[i], a[i], a[i])
		VDIVPS(w[i], a[i], a[i])
		VFMADD231PS(half, w[i], a[i])
		return k.apply(VSUBPS, a[i], w[i])
	})

	strike := k.exp(y)
	k.update(strike, VMULPS, k.broadcast(o.Offset(optionStrike)))
	steps := plus(fields(optionAsset), optionGrowth, optionAsset)
	for i := range steps {
		VSUBPS(k.unlessNegative(strike[i], b[i]), k.unlessNegative(steps[i], a[i]), steps[i])
	}
	k.update(steps, VSUBPS, k.broadcast(o.Offset(optionToday)))

	tails := k.signedTails(a)
	for i, tail := range k.signedTails(b) {
		VSUBPS(tails[i], tail, tails[i])
	}
	minusHalf := k.float(-0.5)
	for i := range b {
		VMULPS(k.apply(VMULPS, b[i], minusHalf), b[i], b[i])
	}
	k.update(b, VMAXPS, k.float(-40))
	for i, density := range k.exp(b) {
		VFMADD231PS(tails[i], k.apply(VMULPS, density, strike[i]), steps[i])
	}
	return steps
}

// update replaces each vector v by op(v, x).
func (k isa) update(vectors []VecVirtual, op func(...Op), x Op) {
	for _, v := range vectors {
		op(x, v, v)
	}
}

// exp overwrites its argument.
func (k isa) exp(x []VecVirtual) []VecVirtual {
	c := k.expConstants()
	return vecs(len(x), func(i int) VecVirtual {
		rest, power := k.expParts(x[i], c)
		VFMADD213PS(power, power, rest)
		return rest
	})
}

func (k isa) signedTails(d []VecVirtual) []VecVirtual {
	series := []float32{0.0330476612, -0.125644222, 0.121497199, 0.0143464534, 0.0944447964, 0.113355413, 0.124241456, 0.124711312}
	one, scale, sign := k.float(1), k.float(0.3125), k.word(signBit)
	t := vecs(len(d), func(i int) VecVirtual {
		sum := k.load(one)
		VFMADD231PS(scale, k.abs(d[i]), sum)
		return k.apply(VDIVPS, k.load(one), sum)
	})
	first := k.float(series[0])
	tails := vecs(len(d), func(int) VecVirtual { return k.load(first) })
	for _, coefficient := range series[1:] {
		c := k.float(coefficient)
		for i := range tails {
			VFMADD213PS(c, t[i], tails[i])
		}
	}
	for i := range tails {
		VMULPS(t[i], tails[i], tails[i])
		k.xorAnd(sign, k.load(d[i]), tails[i])
	}
	return tails
}
