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

// ADD makes the batch's total += x, and ADD_PRODUCT makes a register += a·b. Both overwrite Y15.
#define ADD(x, total) \
	VADDPD  (total)(DI), x, Y15 \
	VMOVUPD Y15, (total)(DI)

#define ADD_PRODUCT(a, b, total) \
	VMULPD a, b, Y15 \
	VADDPD Y15, total, total

// ADD_EACH adds weight times each of the day's byParams to four registers, which STORE_EACH puts in the batch.
#define ADD_EACH(weight, a, b, c, d) \
	ADD_PRODUCT((batchDay_byParams+0)(SI), weight, a) \
	ADD_PRODUCT((batchDay_byParams+32)(SI), weight, b) \
	ADD_PRODUCT((batchDay_byParams+64)(SI), weight, c) \
	ADD_PRODUCT((batchDay_byParams+96)(SI), weight, d)

#define STORE_EACH(a, b, c, d, totals) \
	VMOVUPD a, (totals+0)(DI) \
	VMOVUPD b, (totals+32)(DI) \
	VMOVUPD c, (totals+64)(DI) \
	VMOVUPD d, (totals+96)(DI)

// WEIGH sets down to [e < 0], and weight to α + γ·down.
#define WEIGH(e, down, weight) \
	VXORPD    down, down, down \
	VBLENDVPD e, one<>(SB), down, down \
	VMULPD    batch_gamma(DI), down, weight \
	VADDPD    batch_alpha(DI), weight, weight

// func passOverDays(b *batch)
//
// SI walks through the days from AX to BX, and back. Going forward, DX counts them, CX marks the lanes under Fisher scoring, and
//
//	Y0-Y3 byParams   Y5 s         Y7 squares   Y9  le    Y11-Y15 scratch
//	Y4    ∂s/∂μ      Y6 product   Y8 e         Y10 lee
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
	VZEROALL
	VMOVUPD batch_scoring(DI), Y0
	VMOVMSKPD Y0, CX
	VMOVUPD batch_dOmega(DI), Y0
	VMOVUPD batch_dAlpha(DI), Y1
	VMOVUPD batch_dGamma(DI), Y2
	VMOVUPD batch_dBeta(DI), Y3
	VMOVUPD batch_dMu(DI), Y4
	VMOVUPD batch_s(DI), Y5
	VMOVUPD batch_product(DI), Y6

forward:
	VMOVSD      (R8)(DX*8), X8
	VMOVHPD     (R9)(DX*8), X8, X8
	VMOVSD      (R10)(DX*8), X11
	VMOVHPD     (R11)(DX*8), X11, X11
	VINSERTF128 $1, X11, Y8, Y8
	VSUBPD      batch_mu(DI), Y8, Y8
	VMOVUPD     Y0, (batchDay_byParams+0)(SI)
	VMOVUPD     Y1, (batchDay_byParams+32)(SI)
	VMOVUPD     Y2, (batchDay_byParams+64)(SI)
	VMOVUPD     Y3, (batchDay_byParams+96)(SI)
	VMOVUPD     Y4, batchDay_dMu(SI)
	VMOVUPD     Y8, batchDay_e(SI)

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
	VADDPD  Y13, Y7, Y7
	VADDPD  Y12, Y9, Y9
	VADDPD  Y11, Y10, Y10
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
	TESTQ   CX, CX
	JNE     score

scored:
	// As logSum.add.
	VMULPD  Y5, Y6, Y6
	VCMPPD  $0x1e, large<>(SB), Y6, Y11 // >
	VCMPPD  $0x11, small<>(SB), Y6, Y12 // <
	VORPD   Y11, Y12, Y13
	VTESTPD Y13, Y13
	JNE     rescale

step:
	// As forward, with the size in Y11, down in Y13, the weight in Y14 and β in Y15.
	VMOVUPD batch_beta(DI), Y15
	WEIGH(Y8, Y13, Y14)
	VMULPD Y8, Y8, Y11
	VADDPD Y8, Y8, Y12
	VMULPD Y14, Y12, Y12
	VMULPD Y15, Y4, Y4
	VSUBPD Y12, Y4, Y4
	VMULPD Y15, Y0, Y0
	VADDPD one<>(SB), Y0, Y0
	VMULPD Y15, Y1, Y1
	VADDPD Y11, Y1, Y1
	VMULPD Y11, Y13, Y12
	VMULPD Y15, Y2, Y2
	VADDPD Y12, Y2, Y2
	VMULPD Y15, Y3, Y3
	VADDPD Y5, Y3, Y3
	VMULPD Y11, Y14, Y12
	VADDPD batch_omega(DI), Y12, Y12
	VMULPD Y15, Y5, Y5
	VADDPD Y12, Y5, Y5

	INCQ DX
	ADDQ $batchDay__size, SI
	CMPQ SI, BX
	JLO  forward

	VMOVUPD Y7, batch_squares(DI)
	VMOVUPD Y9, batch_le(DI)
	VMOVUPD Y10, batch_lee(DI)
	VMOVUPD Y5, batch_s(DI)
	VMOVUPD Y6, batch_product(DI)

	// As sumPortable, in three passes whose totals fit the registers. The products go column by column.
	VZEROALL

products:
	SUBQ    $batchDay__size, SI
	VMOVUPD batchDay_lvv(SI), Y10
	VMOVUPD (batchDay_byParams+32)(SI), Y11
	VMOVUPD (batchDay_byParams+64)(SI), Y12
	VMOVUPD (batchDay_byParams+96)(SI), Y13
	VMULPD  batchDay_byParams(SI), Y10, Y14
	ADD_PRODUCT(batchDay_byParams(SI), Y14, Y0)
	ADD_PRODUCT(Y11, Y14, Y1)
	ADD_PRODUCT(Y12, Y14, Y3)
	ADD_PRODUCT(Y13, Y14, Y6)
	VMULPD  Y11, Y10, Y14
	ADD_PRODUCT(Y11, Y14, Y2)
	ADD_PRODUCT(Y12, Y14, Y4)
	ADD_PRODUCT(Y13, Y14, Y7)
	VMULPD  Y12, Y10, Y14
	ADD_PRODUCT(Y12, Y14, Y5)
	ADD_PRODUCT(Y13, Y14, Y8)
	VMULPD  Y13, Y10, Y14
	ADD_PRODUCT(Y13, Y14, Y9)
	CMPQ    SI, AX
	JHI     products

	STORE_EACH(Y0, Y1, Y2, Y3, batch_products)
	STORE_EACH(Y4, Y5, Y6, Y7, batch_products+4*32)
	VMOVUPD Y8, (batch_products+8*32)(DI)
	VMOVUPD Y9, (batch_products+9*32)(DI)
	MOVQ    BX, SI
	VZEROALL

slopes:
	SUBQ    $batchDay__size, SI
	VMOVUPD batchDay_dMu(SI), Y10
	VMOVUPD batchDay_lve(SI), Y11
	VMULPD  batchDay_lvv(SI), Y10, Y12
	VSUBPD  Y11, Y12, Y12              // m
	ADD_EACH(Y12, Y0, Y1, Y2, Y3)
	VSUBPD  Y11, Y12, Y12
	ADD_PRODUCT(Y12, Y10, Y8)
	VMOVUPD batchDay_lv(SI), Y13
	ADD_EACH(Y13, Y4, Y5, Y6, Y7)
	ADD_PRODUCT(Y13, Y10, Y9)
	CMPQ    SI, AX
	JHI     slopes

	STORE_EACH(Y0, Y1, Y2, Y3, batch_withMu)
	STORE_EACH(Y4, Y5, Y6, Y7, batch_slope)
	VMOVUPD Y8, batch_muMu(DI)
	VMOVUPD Y9, batch_muSlope(DI)
	MOVQ    BX, SI
	VZEROALL
	VMOVUPD batch_beta(DI), Y12

adjoint:
	// Y11 is later. The rest of byMu is 2·weight, −2e and −2e·down.
	SUBQ    $batchDay__size, SI
	ADD_EACH(Y11, Y0, Y1, Y2, Y3)
	VMOVUPD batchDay_e(SI), Y8
	WEIGH(Y8, Y9, Y10)
	VADDPD  Y10, Y10, Y10
	VADDPD  Y8, Y8, Y8
	VXORPD  sign<>(SB), Y8, Y8
	VMULPD  Y8, Y9, Y9
	ADD_PRODUCT(batchDay_dMu(SI), Y11, Y4)
	ADD_PRODUCT(Y10, Y11, Y5)
	ADD_PRODUCT(Y8, Y11, Y6)
	ADD_PRODUCT(Y9, Y11, Y7)
	VMULPD  Y12, Y11, Y11
	VADDPD  batchDay_lv(SI), Y11, Y11
	CMPQ    SI, AX
	JHI     adjoint

	STORE_EACH(Y0, Y1, Y2, Y3, batch_later)
	STORE_EACH(Y4, Y5, Y6, Y7, batch_laterMu)
	VMOVUPD Y11, batch_first(DI)
	VZEROUPPER
	RET

score:
	// As expectCurvature.
	VMOVUPD   batch_scoring(DI), Y11
	VANDNPD   Y12, Y11, Y12
	VMOVUPD   Y12, batchDay_lve(SI)
	VMULPD    Y5, Y5, Y13
	VMOVUPD   half<>(SB), Y14
	VDIVPD    Y13, Y14, Y13
	VBLENDVPD Y11, Y13, Y15, Y15
	VMOVUPD   Y15, batchDay_lvv(SI)
	JMP       scored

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
