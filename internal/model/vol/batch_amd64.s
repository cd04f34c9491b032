#include "go_asm.h"
#include "textflag.h"

#define FOUR(name, x) \
	DATA name+0(SB)/8, x \
	DATA name+8(SB)/8, x \
	DATA name+16(SB)/8, x \
	DATA name+24(SB)/8, x \
	GLOBL name(SB), RODATA|NOPTR, $32

FOUR(one<>, $1.0)
FOUR(half<>, $0.5)
FOUR(sign<>, $0x8000000000000000)
FOUR(large<>, $0x5f30000000000000) // 2⁵⁰⁰
FOUR(small<>, $0x20b0000000000000) // 2⁻⁵⁰⁰
FOUR(shift<>, $500.0)

// ADD makes the batch's total += x, and ADD_PRODUCT makes it += a·b. Both overwrite Y15.
#define ADD(x, total) \
	VADDPD  (total)(DI), x, Y15 \
	VMOVUPD Y15, (total)(DI)

#define ADD_PRODUCT(a, b, total) \
	VMULPD a, b, Y15 \
	ADD(Y15, total)

// ADD_EACH adds weight times each of the day's byParams, in Y0-Y3.
#define ADD_EACH(weight, totals) \
	ADD_PRODUCT(weight, Y0, totals+0) \
	ADD_PRODUCT(weight, Y1, totals+32) \
	ADD_PRODUCT(weight, Y2, totals+64) \
	ADD_PRODUCT(weight, Y3, totals+96)

// WEIGH sets down to [e < 0], and weight to α + γ·down.
#define WEIGH(e, down, weight) \
	VXORPD    down, down, down \
	VBLENDVPD e, one<>(SB), down, down \
	VMULPD    batch_gamma(DI), down, weight \
	VADDPD    batch_alpha(DI), weight, weight

// func passOverDays(b *batch)
//
// SI walks through the days from AX to BX, and back. Going forward, DX counts them, and
//
//	Y0-Y3 byParams   Y5 s         Y7 β   Y9  down     Y11-Y15 scratch
//	Y4    ∂s/∂μ      Y6 product   Y8 e   Y10 weight
TEXT ·passOverDays(SB), NOSPLIT, $0-8
	MOVQ    b+0(FP), DI
	MOVQ    batch_days(DI), AX
	MOVQ    (batch_days+8)(DI), BX
	IMULQ   $batchDay__size, BX
	ADDQ    AX, BX
	MOVQ    AX, SI
	XORQ    DX, DX
	MOVQ    (batch_returns+0)(DI), R8
	MOVQ    (batch_returns+8)(DI), R9
	MOVQ    (batch_returns+16)(DI), R10
	MOVQ    (batch_returns+24)(DI), R11
	VMOVUPD batch_dOmega(DI), Y0
	VMOVUPD batch_dAlpha(DI), Y1
	VMOVUPD batch_dGamma(DI), Y2
	VMOVUPD batch_dBeta(DI), Y3
	VMOVUPD batch_dMu(DI), Y4
	VMOVUPD batch_s(DI), Y5
	VMOVUPD batch_product(DI), Y6
	VMOVUPD batch_beta(DI), Y7

forward:
	VMOVSD      (R8)(DX*8), X8
	VMOVHPD     (R9)(DX*8), X8, X8
	VMOVSD      (R10)(DX*8), X9
	VMOVHPD     (R11)(DX*8), X9, X9
	VINSERTF128 $1, X9, Y8, Y8
	VSUBPD      batch_mu(DI), Y8, Y8
	VMOVUPD     Y0, (batchDay_byParams+0)(SI)
	VMOVUPD     Y1, (batchDay_byParams+32)(SI)
	VMOVUPD     Y2, (batchDay_byParams+64)(SI)
	VMOVUPD     Y3, (batchDay_byParams+96)(SI)
	VMOVUPD     Y4, batchDay_dMu(SI)
	VMOVUPD     Y8, batchDay_e(SI)
	VMOVUPD     Y5, batchDay_v(SI)

	// As standardise.
	VSQRTPD Y5, Y11
	VDIVPD  Y11, Y8, Y12
	VMOVUPD Y12, batchDay_z(SI)
	VMINPD  batch_leastSigma(DI), Y11, Y11
	VMOVUPD Y11, batch_leastSigma(DI)

	// As normal, with w in Y11, ew in Y12 and zz in Y13.
	VMOVUPD one<>(SB), Y14
	VDIVPD  Y5, Y14, Y11
	VMULPD  Y11, Y8, Y12
	VMULPD  Y12, Y8, Y13
	ADD(Y13, batch_squares)
	ADD(Y12, batch_le)
	ADD(Y11, batch_lee)
	VSUBPD  Y13, Y14, Y14
	VMULPD  half<>(SB), Y11, Y15
	VMULPD  Y14, Y15, Y15
	VMOVUPD Y15, batchDay_lv(SI)
	VSUBPD  half<>(SB), Y13, Y13
	VMULPD  Y11, Y11, Y15
	VMULPD  Y13, Y15, Y15
	VMOVUPD Y15, batchDay_lvv(SI)
	VXORPD  sign<>(SB), Y12, Y12
	VMULPD  Y11, Y12, Y12
	VMOVUPD Y12, batchDay_lve(SI)

	// As logSum.add.
	VMULPD  Y5, Y6, Y6
	VCMPPD  $0x1e, large<>(SB), Y6, Y11 // >
	VCMPPD  $0x11, small<>(SB), Y6, Y12 // <
	VORPD   Y11, Y12, Y13
	VTESTPD Y13, Y13
	JNE     rescale

step:
	// As forward, with the size in Y11.
	WEIGH(Y8, Y9, Y10)
	VMULPD Y8, Y8, Y11
	VADDPD Y8, Y8, Y12
	VMULPD Y10, Y12, Y12
	VMULPD Y7, Y4, Y4
	VSUBPD Y12, Y4, Y4
	VMULPD Y7, Y0, Y0
	VADDPD one<>(SB), Y0, Y0
	VMULPD Y7, Y1, Y1
	VADDPD Y11, Y1, Y1
	VMULPD Y11, Y9, Y12
	VMULPD Y7, Y2, Y2
	VADDPD Y12, Y2, Y2
	VMULPD Y7, Y3, Y3
	VADDPD Y5, Y3, Y3
	VMULPD Y11, Y10, Y12
	VADDPD batch_omega(DI), Y12, Y12
	VMULPD Y7, Y5, Y5
	VADDPD Y12, Y5, Y5

	INCQ DX
	ADDQ $batchDay__size, SI
	CMPQ SI, BX
	JLO  forward

	VMOVUPD Y5, batch_s(DI)
	VMOVUPD Y6, batch_product(DI)

	// Going back, Y5 is the adjoint later, and Y6 marks the lanes under Fisher scoring.
	VXORPD  Y5, Y5, Y5
	VMOVUPD batch_scoring(DI), Y6

backward:
	SUBQ    $batchDay__size, SI
	VMOVUPD (batchDay_byParams+0)(SI), Y0
	VMOVUPD (batchDay_byParams+32)(SI), Y1
	VMOVUPD (batchDay_byParams+64)(SI), Y2
	VMOVUPD (batchDay_byParams+96)(SI), Y3
	VMOVUPD batchDay_dMu(SI), Y4

	// As expectCurvature, which leaves lvv in Y11 and lve in Y12.
	VMOVUPD   batchDay_v(SI), Y13
	VMULPD    Y13, Y13, Y13
	VMOVUPD   half<>(SB), Y14
	VDIVPD    Y13, Y14, Y13
	VMOVUPD   batchDay_lvv(SI), Y11
	VBLENDVPD Y6, Y13, Y11, Y11
	VANDNPD   batchDay_lve(SI), Y6, Y12

	// As sumPortable. The products go column by column.
	VMULPD Y11, Y0, Y13
	ADD_PRODUCT(Y13, Y0, batch_products+0*32)
	ADD_PRODUCT(Y13, Y1, batch_products+1*32)
	ADD_PRODUCT(Y13, Y2, batch_products+3*32)
	ADD_PRODUCT(Y13, Y3, batch_products+6*32)
	VMULPD Y11, Y1, Y13
	ADD_PRODUCT(Y13, Y1, batch_products+2*32)
	ADD_PRODUCT(Y13, Y2, batch_products+4*32)
	ADD_PRODUCT(Y13, Y3, batch_products+7*32)
	VMULPD Y11, Y2, Y13
	ADD_PRODUCT(Y13, Y2, batch_products+5*32)
	ADD_PRODUCT(Y13, Y3, batch_products+8*32)
	VMULPD Y11, Y3, Y13
	ADD_PRODUCT(Y13, Y3, batch_products+9*32)

	VMULPD Y11, Y4, Y13
	VSUBPD Y12, Y13, Y13 // m
	ADD_EACH(Y13, batch_withMu)
	VSUBPD Y12, Y13, Y13
	ADD_PRODUCT(Y13, Y4, batch_muMu)

	VMOVUPD batchDay_lv(SI), Y14
	ADD_EACH(Y14, batch_slope)
	ADD_PRODUCT(Y14, Y4, batch_muSlope)

	// The rest of byMu is 2·weight, −2e and −2e·down.
	ADD_EACH(Y5, batch_later)
	VMOVUPD batchDay_e(SI), Y8
	WEIGH(Y8, Y9, Y10)
	VADDPD  Y10, Y10, Y10
	VADDPD  Y8, Y8, Y8
	VXORPD  sign<>(SB), Y8, Y8
	VMULPD  Y8, Y9, Y9
	ADD_PRODUCT(Y5, Y4, batch_laterMu+0)
	ADD_PRODUCT(Y5, Y10, batch_laterMu+32)
	ADD_PRODUCT(Y5, Y8, batch_laterMu+64)
	ADD_PRODUCT(Y5, Y9, batch_laterMu+96)
	VMULPD  Y7, Y5, Y5
	VADDPD  Y14, Y5, Y5

	CMPQ SI, AX
	JHI  backward

	VMOVUPD Y5, batch_first(DI)
	VZEROUPPER
	RET

rescale:
	VMOVUPD   one<>(SB), Y13
	VBLENDVPD Y11, small<>(SB), Y13, Y13
	VBLENDVPD Y12, large<>(SB), Y13, Y13
	VMULPD    Y13, Y6, Y6
	VANDPD    shift<>(SB), Y11, Y11
	VANDPD    shift<>(SB), Y12, Y12
	VSUBPD    Y12, Y11, Y11
	ADD(Y11, batch_exponent)
	JMP       step
