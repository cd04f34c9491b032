package sim

import "github.com/montevar/montevar/internal/kernel"

// A mixture is a tilt in the kernel's terms. Its ratios are exp(μ·x − |μ|²/2) − 1, as Grow gives them.
// The shares add up to 1, so a weight is 1/(1 + Σ share·ratio).
type mixture struct {
	*tilt
	holders     [allTickets]uint8 // of each ticket: a lean's number, or jumping, or plain
	jumpHolders []int32
	direction   []kernel.Term

	leanLogs      [][]kernel.Term // μ·x − |μ|²/2 from the rows of shifter.seen
	leanExponents []kernel.Exponent
	leanShares    []kernel.Term
	jumpExponents []kernel.Exponent // from the rows of shifter.scores
	jumpShares    []kernel.Term     // on one day, for rows in groups of jumpsAtOnce
}

const (
	jumping, plain = maxLeans, maxLeans + 1
	jumpsAtOnce    = maxLeans
)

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
		m.jumpShares = append(m.jumpShares, kernel.Term{Row: int32(i % jumpsAtOnce), Weight: float32(share)})
		m.jumpExponents = append(m.jumpExponents, kernel.Exponent{{Row: j.Row, Weight: t.along(j)}, {Row: int32(len(t.Direction)), Weight: 1}})
	}
	return m
}

func (t *tilt) along(j jump) float32 {
	if j.Down {
		return -t.Jump.Along
	}
	return t.Jump.Along
}

// A shifter draws a block's scores from a mixture, and weighs its paths.
type shifter struct {
	*mixture
	picks  [kernel.Lanes]pick
	scores []kernel.Row // the block's z, and one row to work in
	// seen is each day's draws along the direction and its mixing draws, and then a row of ones.
	seen      []kernel.Row
	ratios    []kernel.Row
	jumpRatio [kernel.Lanes]float64 // Σ share·ratio over all jumps and days
	weights   [kernel.Lanes]weight
	unused    kernel.Flags // a ratio that is clipped leaves the least weight or the same
}

// A pick is a path's lot. Its jump and day count only if the holder is jumping.
type pick struct{ holder, jump, day int32 }

// shift makes the block draw from its plan's mixture.
func (b *block) shift() {
	n, horizon := len(b.z), b.program.Horizon
	s := &shifter{mixture: b.mixture, scores: kernel.NewRows(n + 1), seen: kernel.NewRows(2*horizon + 1), ratios: kernel.NewRows(2 * maxLeans)}
	for lane := range kernel.Lanes {
		s.seen[2*horizon][lane] = 1
	}
	b.shifter, b.z = s, s.scores[:n]
}

// deal gives each path of a block its lot, by the path's number.
func (s *shifter) deal(a kernel.Address, horizon int) {
	for lane := range s.picks {
		bits := splitMix(a.Key, a.Block*kernel.Lanes+uint64(lane))
		p := pick{holder: int32(s.holders[bits%allTickets])}
		if p.holder == jumping {
			lot := int((bits >> 10 & (1<<22 - 1)) * uint64(horizon) >> 22)
			p.jump, p.day = s.jumpHolders[(bits>>32)*uint64(len(s.jumpHolders))>>32], int32(lot)
		}
		s.picks[lane] = p
	}
	s.jumpRatio = [kernel.Lanes]float64{}
}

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
	s.weighJumps(k, &mixing[0])
	if b.mixing != nil {
		b.spare[0] = mixing[0]
		k.Lookup(b.spare, b.mixing)
		k.Scale(b.z, &b.spare[0])
	}
	if day == horizon-1 {
		s.weigh(k)
	}
}

// push shifts a day's independent draws. A jump's unit vector is its factor's row of the Cholesky factor.
func (b *block) push(day int, mixing *kernel.Row) {
	s, n := b.shifter, len(b.z)
	var pushes [plain + 1]push
	for i := range s.Leans {
		pushes[i] = s.Leans[i].Pushes[s.Leans[i].phase(day)]
	}
	for lane, p := range &s.picks {
		s.scores[n][lane] = pushes[p.holder].Along
		mixing[lane] += pushes[p.holder].Mixing
		if int(p.day) == day && p.holder == jumping {
			j := s.Jumps[p.jump]
			row, along := int(j.Row), s.along(j)
			for i, x := range b.program.lower[row*(row+1)/2:][:row+1] {
				b.z[i][lane] += float32(along * x) // The conversion forbids fusing.
			}
			mixing[lane] += s.Jump.Mixing
		}
	}
	terms := []kernel.Term{{Weight: 1}, {Row: int32(n)}}
	for row, x := range s.Direction {
		terms[0].Row, terms[1].Weight = int32(row), x
		b.kernel.Combine(&b.z[row], s.scores, terms)
	}
}

// weighJumps adds a day's ratios. A factor's normal score is the draws along its jump's unit vector.
func (s *shifter) weighJumps(k *kernel.Kernel, mixing *kernel.Row) {
	common, halfSquare := &s.scores[len(s.Direction)], float32(s.Jump.halfSquare())
	for lane, x := range mixing {
		common[lane] = float32(s.Jump.Mixing*x) - halfSquare
	}
	sum := &s.ratios[jumpsAtOnce]
	for first := 0; first < len(s.Jumps); first += jumpsAtOnce {
		end := min(first+jumpsAtOnce, len(s.Jumps))
		k.Grow(s.ratios[:end-first], s.scores, s.jumpExponents[first:end], &s.unused)
		k.Combine(sum, s.ratios, s.jumpShares[first:end])
		for lane, x := range sum {
			s.jumpRatio[lane] += float64(x)
		}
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
	for lane, x := range &logs[0] {
		s.weights[lane] = weightOf(1 + float64(x) + s.jumpRatio[lane])
	}
}
