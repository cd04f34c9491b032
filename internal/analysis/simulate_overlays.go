package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/analysis/overlay"
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// Overlays stress a model before it is simulated. The zero value changes nothing.
type Overlays struct {
	// Calibrate is a past crisis to fit to, by name or as FROM:TO.
	Calibrate string
	// VolScales multiply volatilities, each as "2" or "SPX=2".
	VolScales []string
	// CorrelationPush is the share of the way that every correlation moves toward 1.
	CorrelationPush float64
	// Correlations are set by hand, each as "A,B=0.9".
	Correlations []string
	// Shocks are the first day of every path: moves such as "SPX: -20%", or one name from the file of Scenarios.
	Shocks    []string
	Scenarios string
	// Others says if the other factors "follow" a shock or are "still". "" is follow, or as the scenario says.
	Others string
}

// stress has the overlays that suit any model.
func (o Overlays) stress() (s overlay.Stress, err error) {
	if !(o.CorrelationPush >= 0 && o.CorrelationPush <= 1) {
		return s, diag.Errorf("{correlation-push} is %v; it must be from 0 (no change) to 1 (every correlation is 1)", o.CorrelationPush)
	}
	s.Push = o.CorrelationPush
	if s.VolScales, err = parseEach(o.VolScales, overlay.ParseVolScale); err != nil {
		return s, err
	}
	s.Correlations, err = parseEach(o.Correlations, overlay.ParseCorrelation)
	return s, err
}

// crisis is nil if there is none to calibrate to.
func (o Overlays) crisis() (*scenario.Episode, error) {
	if o.Calibrate == "" {
		return nil, nil
	}
	crisis, err := scenario.ParseEpisode(o.Calibrate)
	if err != nil {
		return nil, diag.Errorf("{calibrate}: %w", err)
	}
	return &crisis, nil
}

// calibration ends an episode for each series as a replay does. It is nil if the episode is.
func (l *loaded) calibration(e *scenario.Episode) (crisis *overlay.Crisis, warnings diag.Warnings, err error) {
	if e == nil {
		return nil, nil, nil
	}
	crisis = &overlay.Crisis{Episode: *e}
	if e.EndsInNewYork {
		held, err := l.openScenarios(l.lastDay(), 0)
		if err != nil {
			return nil, nil, err
		}
		crisis.Ends, warnings = held.LaterEnds(*e)
	}
	return crisis, warnings, nil
}

// shockScenario is the first day's, or nil.
func (q *SimulateRequest) shockScenario() (*scenario.Scenario, error) {
	switch {
	case q.Others != "" && q.Others != "follow" && q.Others != "still":
		return nil, diag.Errorf("{others=%.40q} is unknown; write follow or still", q.Others)
	case len(q.Shocks) == 0 && q.Scenarios != "":
		return nil, diag.Errorf("{scenarios}: choose the one that the paths begin with, as {shock=NAME}; coordinator stress runs them all")
	case len(q.Shocks) == 0:
		q.noEffect("{others}", "there is no {shock}")
		return nil, nil
	}
	s, err := q.namedScenario()
	if s == nil && err == nil {
		q.noEffect("{scenarios}", "each {shock} spells out its move; name one scenario of the file instead")
		s = &scenario.Scenario{Name: strings.Join(q.Shocks, ", "), Follow: true}
		s.Shocks, err = parseEach(q.Shocks, shock.Parse)
	}
	if err != nil {
		return nil, diag.Errorf("{shock}: %w", err)
	}
	if q.Others != "" {
		s.Follow = q.Others == "follow"
	}
	return s, nil
}

// namedScenario is nil if the Shocks spell out their moves.
func (o Overlays) namedScenario() (*scenario.Scenario, error) {
	if o.Scenarios == "" || len(o.Shocks) > 1 {
		return nil, nil
	}
	all, err := scenario.Read(o.Scenarios)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, s := range all {
		names = append(names, s.Name)
	}
	if i := slices.Index(names, o.Shocks[0]); i >= 0 {
		return &all[i], nil
	}
	if strings.ContainsAny(o.Shocks[0], ":=") {
		return nil, nil
	}
	return nil, fmt.Errorf("%s has no scenario %.60q; %s", o.Scenarios, o.Shocks[0], suggest.Hint(o.Shocks[0], names))
}

// firstDay gives a scenario's moves. They are those of [Stress], unless there is only a model file.
func (q *SimulateRequest) firstDay(ctx context.Context, l *loaded, m *sim.Model, book instrument.Book, s scenario.Scenario) (day *overlay.FirstDay, warnings diag.Warnings, err error) {
	if l.prices == nil {
		day, warnings, err = overlay.ModelledFirstDay(m, book, s)
	} else {
		var held *scenario.Portfolio
		if held, err = l.openScenarios(l.lastDay(), cmp.Or(q.Fit.Window, fit.DefaultWindow)); err == nil {
			day, warnings, err = overlay.HistoricalFirstDay(ctx, held, s)
		}
	}
	if slices.Max(q.Horizons) == 1 {
		warnings.Addf(diag.ShockOnly, "the shock is the whole of the one day, so every path has the same loss; give {horizon} for the days that follow it")
	}
	return day, warnings, err
}
