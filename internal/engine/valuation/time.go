package valuation

import "github.com/montevar/montevar/internal/engine/kernel"

// Roughly the nanoseconds that each takes on one path.
const perBook, perTerm, perProfile, perValuation, perGrowth = 2, 0.1, 0.3, 1, 0.1
const perSummand, perOption, perStep = 0.03, 0.65, 1

// AddPathTime adds roughly the nanoseconds that valuing and counting one path takes to total.
// The sum sizes the pilot runs, so its terms and their order decide the bits of a plan.
func (p *Portfolio) AddPathTime(total float64) float64 {
	for _, b := range p.Books {
		total += perBook + perTerm*float64(len(b.Loss))
	}
	for _, profile := range p.Profiles[:p.groupedProfiles()] {
		total += perProfile + kernel.LookupTime(profile.pieces)
	}
	for _, s := range p.Settlements {
		total += perGrowth * float64(len(s.Changes)+len(s.Exponents))
		for _, pay := range s.Payments {
			for _, profile := range p.Profiles[pay.Profiles[0]:pay.Profiles[1]] {
				total += perProfile + kernel.LookupTime(profile.pieces)
			}
		}
	}
	for _, profile := range p.Profiles {
		total += p.agedTime(profile.aged)
	}
	total += p.formulaTime()
	return total + float64(p.earlierValuations)*(perValuation+perGrowth*float64(len(p.Exponents))+perTerm*float64(len(p.Books[0].Loss)))
}

// formulaTime is that of the groups' formulas and their rates, on all the days that are valued.
func (p *Portfolio) formulaTime() float64 {
	total := float64(1+p.earlierValuations) * p.Rates.time()
	for _, profile := range p.Profiles[:p.groupedProfiles()] {
		for _, f := range profile.formulas {
			total += perProfile + perSummand*float64(len(f.weights)) + perOption*float64(len(f.options))
		}
	}
	return total
}

// agedTime is that of a profile on the earlier days. One that is interpolated takes two tables.
func (p *Portfolio) agedTime(aged []snapshot) (total float64) {
	for i, s := range aged {
		lookups, next := 1, p.horizon
		if i+1 < len(aged) {
			next = aged[i+1].day
		}
		if p.earlierValuations == p.horizon-1 && s.weight != 0 {
			lookups += 2 * (next - s.day - 1)
		}
		total += float64(lookups) * (perProfile + kernel.LookupTime(s.pieces))
	}
	return total
}

// BooksTime is roughly the nanoseconds that summing the named books' losses on one more day takes.
func (p *Portfolio) BooksTime() (total float64) {
	for _, b := range p.Books[1:] {
		total += perTerm * float64(len(b.Loss))
	}
	return total
}
