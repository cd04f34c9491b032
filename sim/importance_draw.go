package sim

import "github.com/montevar/montevar/internal/kernel"

// A mixture is a tilt in the kernel's terms. Its ratios are exp(μ·x − |μ|²/2) − 1, as Grow gives them.
type mixture struct {
	*tilt
	holders     [allTickets]uint8 // of each ticket: a lean's number, or jumping, or plain
	jumpHolders []int32
	direction   []kernel.Term

	leanLogs      [][]kernel.Term // μ·x − |μ|²/2 from the rows of shifter.seen
	leanExponents []kernel.Exponent
	leanShares    []kernel.Term
	jumpExponents []kernel.Exponent // from the rows of shifter.scores: all the jumps', and then their aftershocks'
	jumpShares    []kernel.Term     // of beginning on one day
}

const jumping, plain = maxLeans, maxLeans + 1

func newMixture(t *tilt, horizon int) *mixture {
	m := &mixture{tilt: t}
	for row, x := range t.Direction {
		m.direction = append(m.direction, kernel.Term{Row: int32(row), Weight: x})
	}
	free := m.holders[:]
	deal := func(holder, tickets int) {
		for i := range tickets {
			free[i] = uint8(holder)
		}
		free = free[tickets:]
	}
	for i, l := range t.Leans {
		deal(i, l.Tickets)
		var log []kernel.Term
		var halfSquare float64
		for day := range horizon {
			p := l.Pushes[l.phase(day)]
			log = append(log, kernel.Term{Row: int32(2 * day), Weight: p.Along}, kernel.Term{Row: int32(2*day + 1), Weight: p.Mixing})
			halfSquare += p.halfSquare()
		}
		m.leanLogs = append(m.leanLogs, append(log, kernel.Term{Row: int32(2 * horizon), Weight: float32(-halfSquare)}))
		m.leanExponents = append(m.leanExponents, kernel.Exponent{{Row: int32(i), Weight: 1}})
		m.leanShares = append(m.leanShares, kernel.Term{Row: int32(i), Weight: float32(l.Tickets) / allTickets})
	}
	deal(jumping, t.JumpTickets)
	deal(plain, len(free))

	for i, j := range t.Jumps {
		for range j.Tickets {
			m.jumpHolders = append(m.jumpHolders, int32(i))
		}
	}
	for i, j := range t.Jumps {
		share := float64(t.JumpTickets*j.Tickets) / (allTickets * float64(len(m.jumpHolders)) * float64(horizon))
		m.jumpShares = append(m.jumpShares, kernel.Term{Row: int32(i), Weight: float32(share)})
	}
	for i, p := range []push{t.Jump, t.Aftershock} {
		for _, j := range t.Jumps {
			common := kernel.Term{Row: int32(len(t.Direction) + i), Weight: 1}
			m.jumpExponents = append(m.jumpExponents, kernel.Exponent{{Row: j.Row, Weight: p.toward(j).Along}, common})
		}
	}
	return m
}

// A shifter draws a block's scores from a mixture, and weighs its paths.
type shifter struct {
	*mixture
	picks  [kernel.Lanes]pick
	scores []kernel.Row // the block's z, and two rows to work in
	// seen is each day's draws along the direction and its mixing draws, and then a row of ones.
	seen   []kernel.Row
	ratios []kernel.Row // of the leans, and room for their logarithms
	// chains is each jump's density so far, summed over the days on which it
	// could have begun; then the day's ratios of jumpExponents; then a row of ones.
	chains  []kernel.Row
	weights [kernel.Lanes]weight
	unused  kernel.Flags // A ratio that is clipped leaves the weight as it would be.
}

// A pick is a path's lot. All but the holder count only if that is jumping.
type pick struct {
	holder, jump, day int32
	bits              uint64 // the seed of its aftershocks
}

// shift makes the block draw from its plan's mixture.
func (b *block) shift() {
	n := len(b.z)
	s := &shifter{
		mixture: b.mixture, scores: kernel.NewRows(n + 2), seen: kernel.NewRows(2*b.program.Horizon + 1),
		ratios: kernel.NewRows(2 * maxLeans), chains: kernel.NewRows(3*len(b.mixture.Jumps) + 1),
	}
	for lane := range kernel.Lanes {
		s.seen[len(s.seen)-1][lane], s.chains[len(s.chains)-1][lane] = 1, 1
	}
	b.shifter, b.z = s, s.scores[:n]
}

// deal gives each path of a block its lot, by the path's number.
func (s *shifter) deal(a kernel.Address, horizon int) {
	for lane := range s.picks {
		bits := splitMix(a.Key, a.Block*kernel.Lanes+uint64(lane))
		p := pick{holder: int32(s.holders[bits%allTickets]), bits: bits}
		if p.holder == jumping {
			lot := splitMix(bits, 0)
			p.jump, p.day = s.jumpHolders[below(lot, len(s.jumpHolders))], below(lot<<32, horizon)
		}
		s.picks[lane] = p
	}
}

// below makes a number from 0 to n − 1 of the upper 32 bits.
func below(bits uint64, n int) int32 { return int32((bits >> 32) * uint64(n) >> 32) }

// splitMix is the i-th number of the generator SplitMix64 of Steele, Lea and Flood (2014).
func splitMix(seed, i uint64) uint64 {
	x := seed + (i+1)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// drawShifted is drawScores for a plan with a tilt. After the last day the weights are ready.
func (b *block) drawShifted(a kernel.Address) {
	k, s, day, horizon := b.kernel, b.shifter, int(a.Day), b.program.Horizon
	if day == 0 {
		s.deal(a, horizon)
	}
	mixing := s.seen[2*day+1:][:1]
	k.Normals(b.z, a)
	k.Normals(mixing, a.Aside())
	b.push(day, &mixing[0])
	k.Combine(&s.seen[2*day], b.z, s.direction)
	k.Correlate(b.z, b.triangle)
	s.weighJumps(k, &mixing[0], day, horizon)
	if b.mixing != nil {
		b.spare[0] = mixing[0]
		k.Lookup(b.spare, b.mixing)
		k.Scale(b.z, &b.spare[0])
	}
	if day == horizon-1 {
		s.weigh(k)
	}
}

// push shifts a day's independent draws.
func (b *block) push(day int, mixing *kernel.Row) {
	s, n := b.shifter, len(b.z)
	var pushes [plain + 1]push
	for i := range s.Leans {
		pushes[i] = s.Leans[i].Pushes[s.Leans[i].phase(day)]
	}
	for lane, p := range &s.picks {
		s.scores[n][lane] = pushes[p.holder].Along
		mixing[lane] += pushes[p.holder].Mixing
		switch {
		case p.holder != jumping || day < int(p.day):
		case day == int(p.day):
			b.jump(lane, s.Jumps[p.jump], s.Jump, mixing)
		case below(splitMix(p.bits, uint64(day)), b.program.Horizon) == 0:
			b.jump(lane, s.Jumps[p.jump], s.Aftershock, mixing)
		}
	}
	terms := []kernel.Term{{Weight: 1}, {Row: int32(n)}}
	for row, x := range s.Direction {
		terms[0].Row, terms[1].Weight = int32(row), x
		b.kernel.Combine(&b.z[row], s.scores, terms)
	}
}

// jump pushes one path. Its unit vector is the factor's row of the Cholesky factor.
func (b *block) jump(lane int, j jump, p push, mixing *kernel.Row) {
	row, along := int(j.Row), p.toward(j).Along
	for i, x := range b.program.lower[row*(row+1)/2:][:row+1] {
		b.z[i][lane] += float32(along * x) // The conversion forbids fusing.
	}
	mixing[lane] += p.Mixing
}

// weighJumps moves the chains on by a day. A factor's normal score is the draws along its jump's unit vector.
//
//	chain ← chain·(1 + aftershock's ratio/horizon) + 1 + jump's ratio
func (s *shifter) weighJumps(k *kernel.Kernel, mixing *kernel.Row, day, horizon int) {
	n, kinds := len(s.Jumps), min(day+1, 2) // The first day has no aftershocks.
	for i, p := range []push{s.Jump, s.Aftershock}[:kinds] {
		common, halfSquare := &s.scores[len(s.Direction)+i], float32(p.halfSquare())
		for lane, x := range mixing {
			common[lane] = float32(p.Mixing*x) - halfSquare
		}
	}
	k.Grow(s.chains[n:][:kinds*n], s.scores, s.jumpExponents[:kinds*n], &s.unused)
	terms := []kernel.Term{{Row: int32(3 * n), Weight: 1}, {Weight: 1}, {Weight: 1}, {Weight: 1 / float32(horizon)}}
	for i := range n {
		terms[1].Row, terms[2].Row, terms[3].Row = int32(n+i), int32(i), int32(2*n+i)
		if day > 0 {
			k.Scale(s.chains[2*n+i:][:1], &s.chains[i])
		}
		k.Combine(&s.chains[i], s.chains, terms[:2*kinds])
	}
}

// weigh fills weights, and leaves each lean's ratio in ratios.
func (s *shifter) weigh(k *kernel.Kernel) {
	logs := s.ratios[maxLeans:]
	for i, terms := range s.leanLogs {
		k.Combine(&logs[i], s.seen, terms)
	}
	k.Grow(s.ratios[:len(s.Leans)], logs, s.leanExponents, &s.unused)
	k.Combine(&logs[0], s.ratios, s.leanShares)
	k.Combine(&logs[1], s.chains, s.jumpShares)
	others := 1 - float64(s.JumpTickets)/allTickets // the plain share, and the 1 that each lean's ratio lacks
	for lane := range s.weights {
		s.weights[lane] = weightOf(others + float64(logs[0][lane]) + float64(logs[1][lane]))
	}
}
