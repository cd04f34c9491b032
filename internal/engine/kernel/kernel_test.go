package kernel

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/num/stream"
)

// sameBits runs an operation on every kernel, demands the portable kernel's bits, and returns them.
func sameBits(t *testing.T, operation func(k *Kernel) []Row) []Row {
	t.Helper()
	want := operation(&portable)
	for _, k := range available[:len(available)-1] {
		for r, got := range operation(k) {
			for lane := range Lanes {
				if got.words()[lane] != want[r].words()[lane] {
					t.Fatalf("%s: row %d lane %d is %g, but %g in Go", k.Name, r, lane, got[lane], want[r][lane])
				}
			}
		}
	}
	return want
}

func randomRows(random *stream.Rand, n int, sd float64) []Row {
	rows := NewRows(n)
	for r := range rows {
		for lane := range Lanes {
			rows[r][lane] = float32(sd * random.NormFloat64())
		}
	}
	return rows
}

func TestFMARoundsOnce(t *testing.T) {
	exact := func(a, b, c float32) float32 {
		wide := func(x float32) *big.Float { return new(big.Float).SetPrec(1000).SetFloat64(float64(x)) }
		sum, _ := wide(0).Add(wide(0).Mul(wide(a), wide(b)), wide(c)).Float32()
		return sum
	}
	// (1 + 2⁻¹²)² lies half way between two float32s, and float64 loses the addend.
	for _, addend := range []float32{0x1p-70, -0x1p-70} {
		if a := float32(1 + 0x1p-12); fma(a, a, addend) != exact(a, a, addend) {
			t.Errorf("an addend of %g is lost", addend)
		}
	}
	short := rapid.Custom(func(t *rapid.T) float32 { // few bits make ties common
		return float32(math.Ldexp(float64(rapid.IntRange(-1<<13, 1<<13).Draw(t, "m")), rapid.IntRange(-90, 40).Draw(t, "e")))
	})
	rapid.Check(t, func(t *rapid.T) {
		for range 100 {
			a, b, c := short.Draw(t, "a"), short.Draw(t, "b"), short.Draw(t, "c")
			if got, want := fma(a, b, c), exact(a, b, c); got != want {
				t.Fatalf("fma(%x, %x, %x) = %x, want %x", a, b, c, got, want)
			}
		}
	})
}

// The known answers that Random123 publishes.
func TestPhiloxVectors(t *testing.T) {
	const ones = 0xffffffff
	for _, c := range []struct {
		key           [2]uint32
		counter, want [4]uint32
	}{
		{want: [4]uint32{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}},
		{[2]uint32{ones, ones}, [4]uint32{ones, ones, ones, ones}, [4]uint32{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}},
		{
			[2]uint32{0xa4093822, 0x299f31d0}, [4]uint32{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344},
			[4]uint32{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1},
		},
	} {
		w := sameBits(t, func(k *Kernel) []Row {
			rows := NewRows(5)
			k.philox(rows, c.key, c.counter)
			return rows
		})[0].words()
		if got := [4]uint32{w[0], w[1], w[32], w[33]}; got != c.want {
			t.Errorf("Philox(%x, %x) = %x, want %x", c.key, c.counter, got, c.want)
		}
	}
}

func TestNormalIsTheQuantileOfItsBits(t *testing.T) {
	random, bits := stream.New(1, "bits"), NewRows(31*32)
	for r := range bits {
		for lane := range Lanes { // every octave, alone in a row and mixed
			bits[r].words()[lane] = random.Uint32()>>(1+(r+r/500*lane)%31) | random.Uint32()<<31
		}
	}
	copy(bits[0].words()[:], []uint32{0, 1<<31 - 1, 1 << 31, 1<<32 - 1})
	draws := sameBits(t, func(k *Kernel) []Row {
		rows := slices.Clone(bits)
		k.normal(rows)
		return rows
	})
	for r := range bits {
		for lane, b := range bits[r].words() {
			want := math.Sqrt2 * math.Erfcinv(float64(b&(1<<31-1)|1)/(1<<31)) * (1 - 2*float64(b>>31))
			if got := float64(draws[r][lane]); math.Abs(got-want) > 5e-6 {
				t.Fatalf("bits %#x give %.7f, want %.7f", b, got, want)
			}
		}
	}
	if draws[0][0] < 6.2 {
		t.Errorf("the largest draw is %g", draws[0][0])
	}
}

func TestNormalsDependOnTheirAddressAlone(t *testing.T) {
	draw := func(n int, a Address) []Row {
		return sameBits(t, func(k *Kernel) []Row {
			rows := NewRows(n)
			k.Normals(rows, a)
			return rows
		})
	}
	if !slices.Equal(draw(35, Address{Key: 1, Block: 2, Day: 3}), draw(70, Address{Key: 1, Block: 2, Day: 3})[:35]) {
		t.Error("more rows changed the first ones")
	}
	seen := map[Row]bool{}
	for _, a := range []Address{{}, {Key: 1}, {Key: 1 << 32}, {Block: 1}, {Block: 1 << 32}, {Day: 1}} {
		for r, row := range draw(70, a) {
			if seen[row] {
				t.Fatalf("row %d of %+v repeats another", r, a)
			}
			seen[row] = true
		}
	}
}

func randomPieces(random *stream.Rand, n, degree int) []Piece {
	pieces := make([]Piece, n)
	for i := range pieces {
		from := 6*(float32(i)+random.Float32()/2)/float32(n) - 3
		pieces[i] = Piece{From: from, Origin: from + 0.1}
		for power := range degree + 1 {
			pieces[i].Coefficients[power] = float32(random.NormFloat64())
		}
	}
	return pieces
}

func TestLookup(t *testing.T) {
	random := stream.New(1, "lookup")
	var functions [][]Piece
	var tables []Table
	for _, n := range []int{1, 0, 2, 17, 32, 33, 64, 65, 128, 129, 1000} {
		for _, degree := range []int{0, 1, Degree} {
			pieces := randomPieces(random, n, degree)
			functions, tables = append(functions, pieces), append(tables, NewTable(pieces))
		}
	}
	x := randomRows(random, len(tables), 1.5)
	for r, pieces := range functions {
		for lane := range min(len(pieces), 16) { // on a knot, the piece to its right holds
			x[r][lane] = pieces[random.Intn(len(pieces))].From
		}
	}
	got := sameBits(t, func(k *Kernel) []Row {
		rows := slices.Clone(x)
		k.Lookup(rows, tables)
		return rows
	})
	for r, pieces := range functions {
		for lane, at := range x[r] {
			want := float64(at)
			for i, p := range pieces {
				if i == 0 || at >= p.From {
					want = 0
					for power, c := range p.Coefficients {
						want += float64(c) * math.Pow(float64(at-p.Origin), float64(power))
					}
				}
			}
			if math.Abs(float64(got[r][lane])-want) > 1e-4*max(1, math.Abs(want)) {
				t.Fatalf("%d pieces at %g: got %g, want %g", len(pieces), at, got[r][lane], want)
			}
		}
	}
}

func flagRow(flags *Flags) (row Row) {
	*row.words() = *flags
	return row
}

func TestAdvance(t *testing.T) {
	const days = 5
	recursions := []Recursion{
		{Mean: 0.001, MaxMove: 1, Beta: 1, Sigma: 0.02},
		{MaxMove: 0.05, Omega: 0.001, Rise: 0.05, Fall: -0.15, Beta: 0.9, Sigma: 0.02},
		{MaxMove: 1, Omega: 1e-5, Rise: 0.2, Fall: -0.4, Beta: 0.85, Sigma: 0.01, Squared: true},
		{MaxMove: 1, Beta: 1},
	}
	n := len(recursions)
	z := randomRows(stream.New(1, "advance"), n*days, 1)
	got := sameBits(t, func(k *Kernel) []Row {
		rows := randomRows(stream.New(1, k.Name), 2*n, 1) // the first day must ignore these
		var clipped Flags
		for day := range days {
			k.Advance(rows[:n], rows[n:], z[day*n:][:n], recursions, &clipped, day == 0)
		}
		return append(rows, flagRow(&clipped))
	})
	for lane := range Lanes {
		clipped := false
		for r, f := range recursions {
			sum, sigma, limit := 0.0, float64(f.Sigma), float64(f.MaxMove)
			for day := range days {
				move := sigma * float64(z[day*n+r][lane])
				clipped = clipped || math.Abs(move) > limit
				move = max(-limit, min(move, limit))
				sum += move + float64(f.Mean)
				shock, power := float64(f.Rise)*move, 1.0
				if move < 0 {
					shock = float64(f.Fall) * move
				}
				if f.Squared {
					power = 2
				}
				sigma = math.Pow(float64(f.Omega)+float64(f.Beta)*math.Pow(sigma, power)+math.Pow(shock, power), 1/power)
			}
			if math.Abs(float64(got[r][lane])-sum) > 1e-7 || math.Abs(float64(got[n+r][lane])-sigma) > 1e-7 {
				t.Fatalf("recursion %d: sum %g and σ %g, want %g and %g", r, got[r][lane], got[n+r][lane], sum, sigma)
			}
		}
		if marked := got[2*n].words()[lane] != 0; marked != clipped {
			t.Fatalf("lane %d: marked %t, clipped %t", lane, marked, clipped)
		}
	}
}

func TestGrow(t *testing.T) {
	random := stream.New(1, "grow")
	sums := slices.Concat(NewRows(1), randomRows(random, 1, 1e-6), randomRows(random, 1, 0.3), randomRows(random, 1, 40))
	exponents := []Exponent{{{0, 1}}, {{1, 1}}, {{2, -1}}, {{3, 1}}, {{1, 1}, {2, -1}}}
	got := sameBits(t, func(k *Kernel) []Row {
		rows := NewRows(len(exponents))
		var clipped Flags
		k.Grow(rows, sums, exponents, &clipped)
		return append(rows, flagRow(&clipped))
	})
	for lane := range Lanes {
		for r, e := range exponents {
			x := float64(e[0].Weight*sums[e[0].Row][lane] + e[1].Weight*sums[e[1].Row][lane])
			want := math.Expm1(min(x, MaxExponent))
			if math.Abs(float64(got[r][lane])-want) > 2.5e-7*math.Abs(want) {
				t.Fatalf("expm1(%g) = %g, want %g", x, got[r][lane], want)
			}
		}
		if marked := got[len(exponents)].words()[lane] != 0; marked != (math.Abs(float64(sums[3][lane])) > MaxExponent) {
			t.Fatalf("%g is marked %t", sums[3][lane], marked)
		}
	}
}

func TestCombine(t *testing.T) {
	rows := randomRows(stream.New(1, "combine"), 3, 1)
	got := sameBits(t, func(k *Kernel) []Row {
		sum := slices.Clone(rows[:1])
		k.Combine(&sum[0], rows, []Term{{2, 0.3}, {0, -1.7}})
		return sum
	})
	for lane, sum := range got[0] {
		if want := 0.3*float64(rows[2][lane]) - 1.7*float64(rows[0][lane]); math.Abs(float64(sum)-want) > 1e-6 {
			t.Fatalf("got %g, want %g", sum, want)
		}
	}
}

func TestWrongSizesNeverReachTheAssembly(t *testing.T) {
	k, one, two := available[0], NewRows(1), NewRows(2)
	for name, call := range map[string]func(){
		"matrix":       func() { k.Correlate(two, nil, NewTriangle(0, [][]float32{{1}})) },
		"shared rows":  func() { k.Correlate(one, nil, NewTriangle(1, [][]float32{{1, 1}})) },
		"work":         func() { k.CorrelateQuantised(one, one, new(NewQuantised(0, [][]float32{{1}}, []int32{0}))) },
		"tables":       func() { k.Lookup(two, make([]Table, 1)) },
		"recursions":   func() { k.Advance(two, one, two, make([]Recursion, 2), new(Flags), true) },
		"exponent":     func() { k.Grow(one, two, []Exponent{{{0, 1}, {2, 1}}}, new(Flags)) },
		"negative row": func() { k.Combine(&one[0], two, []Term{{-1, 1}}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if _, refused := recover().(string); !refused {
					t.Error("not refused")
				}
			}()
			call()
		})
	}
}
