package sim

import (
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/contribution"
	"github.com/montevar/montevar/internal/engine/importance"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/tally"
	"github.com/montevar/montevar/internal/model/copula"
)

// runPilots makes the choices that need a few simulated paths: the proposal of importance
// sampling, the books' grids, the floor of a paired plan's batches, and the bands of contributions.
func (p *Plan) runPilots(ctx context.Context) (err error) {
	s := &p.stored
	k, _ := kernel.Choose("") // There is always a fastest.
	if s.Importance > 0 {
		if err := p.fitProposal(ctx, k); err != nil {
			return err
		}
	}
	if len(s.Books)-1 > fewBooks && s.Proposal == nil {
		if s.Grids, err = s.chooseGrids(ctx, k); err != nil {
			return err
		}
	}
	if s.Paired {
		if s.Floor, err = s.floor(ctx, k); err != nil {
			return err
		}
	}
	if s.Contributions > 0 {
		run := func(ctx context.Context, first, count int64) (*tally.Tally, error) {
			return s.run(ctx, k, first, count)
		}
		s.Bands, err = contribution.ChooseBands(ctx, run, s.Paths, p.PathTime(), s.Contributions)
	}
	return err
}

// fitProposal gives the plan a proposal, or else warns why it has none.
func (p *Plan) fitProposal(ctx context.Context, k *kernel.Kernel) error {
	const leastGain = 2
	s := &p.stored
	reason := s.whyPlain()
	if family, err := copula.Lookup(s.Copula); err == nil && !family.Shiftable { // A single factor has no copula.
		reason = fmt.Sprintf("the %s copula has no normal draws to shift; use the t or the gaussian", s.Copula)
	}
	if reason == "" {
		proposal, err := importance.Fit(ctx, k, s.simulation(), s.Importance, s.Seed, p.PathTime())
		switch {
		case err != nil:
			return err
		case proposal == nil:
			reason = "no factor's move makes the portfolio lose more"
		case proposal.Gain < leastGain:
			reason = fmt.Sprintf("a pilot run found that it would not halve the paths needed at the %.12g%% level", 100*proposal.Level)
		default:
			s.Proposal = proposal
			return proposal.Prepare(s.simulation())
		}
	}
	s.warn(diag.Warnf(diag.PlainPaths, "importance sampling was left out, and the paths are plain: %s", reason))
	return nil
}

// whyPlain names an option that importance sampling cannot go with, if the plan has one.
func (s *storedPlan) whyPlain() string {
	const mostBooks = 100 // a weighted tally holds 30 times more for each
	switch {
	case s.Contributions > 0:
		return "contributions need plain paths; ask for them in a run of their own"
	case s.Drawdown:
		return "the drawdown needs plain paths; ask for it in a run of its own"
	case len(s.Horizons) > 0:
		return "it aims at one horizon; run each on its own"
	case s.Paired:
		return "models are compared on the same draws, and it would shift each one's differently; run each on its own"
	case len(s.Books) > mostBooks+1:
		return fmt.Sprintf("it takes up to %d books; merge some", mostBooks)
	case s.Importance <= 0.5:
		return "it aims at levels above 50%"
	}
	return ""
}

func (s *storedPlan) floor(ctx context.Context, k *kernel.Kernel) (float32, error) {
	b, _ := s.newBlock(k)
	var losses []float32
	for number := range uint64(tally.FloorBlocks) {
		if err := b.Simulate(ctx, number); err != nil {
			return 0, err
		}
		losses = append(losses, b.Valuer.Loss(0)[:]...)
	}
	return tally.Floor(losses)
}
