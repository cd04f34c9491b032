package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// rowBytes is the size of a kernel.Row.
const rowBytes = 256

// An isa is an instruction set. Its methods hide how the two differ. As
// everywhere in Go assembly, the last operand is the destination.
type isa struct {
	name  string
	lanes int
}

func (k isa) wide() bool { return k.lanes == 16 }

// bytes is the size of a vector.
func (k isa) bytes() int { return 4 * k.lanes }

// batch is how many vectors the registers allow a routine to interleave.
func (k isa) batch() int { return k.lanes / 4 }

// routine emits a function. Only the parameters' names and sizes matter: their
// real types are in kernel_amd64.go.
func (k isa) routine(name, params string, body func()) {
	TEXT(name+k.name, NOSPLIT, "func("+params+")")
	body()
	VZEROUPPER()
	RET()
}

func (k isa) vec() VecVirtual {
	if k.wide() {
		return ZMM()
	}
	return YMM()
}

// vecs collects n vectors.
func vecs(n int, vector func(i int) VecVirtual) []VecVirtual {
	v := make([]VecVirtual, n)
	for i := range v {
		v[i] = vector(i)
	}
	return v
}

// load copies a vector from memory or a register.
func (k isa) load(src Op) VecVirtual {
	v := k.vec()
	VMOVUPS(src, v)
	return v
}

// loadBatch loads consecutive vectors.
func (k isa) loadBatch(src Mem) []VecVirtual {
	return vecs(k.batch(), func(i int) VecVirtual { return k.load(k.nth(src, i)) })
}

func (k isa) storeBatch(v []VecVirtual, dst Mem) {
	for i := range v {
		VMOVUPS(v[i], k.nth(dst, i))
	}
}

// nth is the address of the i-th vector from m.
func (k isa) nth(m Mem, i int) Mem { return m.Offset(i * k.bytes()) }

func (k isa) broadcast(src Mem) VecVirtual {
	v := k.vec()
	VBROADCASTSS(src, v)
	return v
}

func (k isa) zero() VecVirtual {
	v := k.vec()
	xor, _ := x86.VPXOR(v, v, v)
	if k.wide() {
		xor, _ = x86.VPXORD(v, v, v)
	}
	xor.Inputs, xor.CancellingInputs = nil, false // or avo would keep v alive from the routine's start
	Instruction(xor)
	return v
}

func (k isa) zeros() []VecVirtual {
	return vecs(k.batch(), func(int) VecVirtual { return k.zero() })
}

// apply returns op(a, b) in a new register; only b may be in memory.
func (k isa) apply(op func(...Op), a, b Op) VecVirtual {
	v := k.vec()
	op(b, a, v)
	return v
}

func (k isa) xor(ops ...Op) {
	if k.wide() {
		VPXORD(ops...)
	} else {
		VPXOR(ops[0], ops[1], ops[2])
	}
}

// or makes dst |= v.
func (k isa) or(v, dst VecVirtual) {
	if k.wide() {
		VPORD(v, dst, dst)
	} else {
		VPOR(v, dst, dst)
	}
}

const signBit = 1 << 31

func (k isa) abs(v VecVirtual) VecVirtual {
	if k.wide() {
		return k.apply(VPANDD, v, k.word(signBit-1))
	}
	size := k.vec()
	VPAND(k.word(signBit-1), v, size)
	return size
}

// unlessNegative is x, or 0 in the lanes where sign has its sign bit set.
func (k isa) unlessNegative(x, sign VecVirtual) VecVirtual {
	mask := k.apply(VPSRAD, sign, U8(31))
	if k.wide() {
		VPANDND(x, mask, mask)
	} else {
		VPANDN(x, mask, mask)
	}
	return mask
}

// Truth tables for VPTERNLOGD, whose inputs are dst, b and a.
const dstBit, bBit, aBit = 0xf0, 0xcc, 0xaa

// xor3 makes dst ^= a ^ b.
func (k isa) xor3(a, b Op, dst VecVirtual) {
	if k.wide() {
		VPTERNLOGD(U8(dstBit^bBit^aBit), a, b, dst)
		return
	}
	VPXOR(a, dst, dst)
	VPXOR(b, dst, dst)
}

// xorAnd makes dst ^= v & mask.
func (k isa) xorAnd(mask Op, v, dst VecVirtual) {
	if k.wide() {
		VPTERNLOGD(U8(dstBit^bBit&aBit), mask, v, dst)
		return
	}
	VPAND(mask, v, v)
	VPXOR(v, dst, dst)
}

// andOr makes dst = dst&mask | set.
func (k isa) andOr(mask, set Op, dst VecVirtual) {
	if k.wide() {
		VPTERNLOGD(U8(dstBit&aBit|bBit), mask, set, dst)
		return
	}
	VPAND(mask, dst, dst)
	VPOR(set, dst, dst)
}

// clip returns v within [low, high], and sets bits of flags in the lanes that changed.
func (k isa) clip(v VecVirtual, low, high Op, flags VecVirtual) VecVirtual {
	clipped := k.apply(VMAXPS, k.apply(VMINPS, v, high), low)
	if k.wide() {
		VPTERNLOGD(U8(dstBit|(bBit^aBit)), v, clipped, flags)
	} else {
		VPOR(k.apply(k.xor, v, clipped), flags, flags)
	}
	return clipped
}

// symbols holds the read-only data emitted so far.
var symbols = map[string]Mem{}

// data returns the address of an even number of constant words.
func data(name string, words ...uint32) Mem {
	if _, emitted := symbols[name]; !emitted {
		symbols[name] = GLOBL(name, RODATA|NOPTR)
		for i := 0; i < len(words); i += 2 {
			DATA(4*i, U64(uint64(words[i+1])<<32|uint64(words[i])))
		}
	}
	return symbols[name]
}

// word returns a constant in every lane: in a register for AVX-512, and in
// memory for AVX2, which has none to spare.
func (k isa) word(w uint32) Op {
	m := data(fmt.Sprintf("all%08x", w), w, w, w, w, w, w, w, w)
	if k.wide() {
		return k.broadcast(m)
	}
	return m
}

func (k isa) float(x float32) Op { return k.word(math.Float32bits(x)) }
