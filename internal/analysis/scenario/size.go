package scenario

import (
	"fmt"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// The limits on a stress test.
const (
	MaxScenarios   = 10_000    // of each kind: replays, worst stretches, and those of a file
	maxShocks      = 50_000    // in one scenario
	maxDescription = 4096      // characters
	maxRows        = 3_000_000 // positions, factors and books, over all scenarios; each takes about 1 kB on its way to JSON
)

// Check refuses a request for too many scenarios.
func (q Request) Check() error {
	switch {
	case q.Worst > MaxScenarios:
		return diag.Errorf("{worst=%d} is more than the limit of %s stretches; ask for fewer", q.Worst, format.Count(MaxScenarios))
	case len(q.Replays) > MaxScenarios:
		return diag.Errorf("{replay} is given %s times, and the limit is %s; split them over several runs", format.Count(len(q.Replays)), format.Count(MaxScenarios))
	}
	return nil
}

// checkRows refuses a result that would not fit in memory, given the shocks to series that are not held.
func (p *Portfolio) checkRows(scenarios, unheld int) error {
	each := len(p.Book) + len(p.factors) + len(p.books)
	if rows := scenarios*each + unheld; rows > maxRows {
		return diag.Errorf("%s scenarios of %s positions, factors and books make %s rows, and the limit is %s; "+
			"split {scenarios}, {replay} or {worst} over several runs, or merge positions", format.Count(scenarios), format.Count(each), format.Count(rows), format.Count(maxRows))
	}
	return nil
}

func checkLength(what, text string, limit int) error {
	if len(text) > limit && len([]rune(text)) > limit {
		return fmt.Errorf("the %s %.40q… is longer than the limit of %s characters; shorten it", what, text, format.Count(limit))
	}
	return nil
}
