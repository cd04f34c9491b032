package judge

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/stream"
)

// leastToCompare is the fewest shared days on which differences are tested.
const leastToCompare = 30

// rank orders the models of one asset and level by their pinball loss on the
// dates that all of them cover, and tests the differences.
func rank(compared []*Track, seed uint64) Ranking {
	dates := sharedDates(compared)
	ranking := Ranking{Asset: compared[0].Asset, Book: compared[0].Book, Level: compared[0].Level, Days: len(dates), Models: []Place{}}
	if len(dates) == 0 {
		ranking.SkipReason = "the models share no date"
		return ranking
	}
	if err := sameLosses(compared, dates); err != nil {
		ranking.SkipReason = err.Error()
		return ranking
	}
	daily := map[string][]float64{}
	for _, t := range compared {
		daily[t.Model] = t.on(dates, t.pinballOn)
		ranking.Models = append(ranking.Models, Place{Model: t.Model, Pinball: mean(daily[t.Model]), InSet: true})
	}
	places := ranking.Models
	slices.SortFunc(places, func(a, b Place) int {
		return cmp.Or(cmp.Compare(a.Pinball, b.Pinball), cmp.Compare(a.Model, b.Model))
	})
	ranking.Best = places[0].Model
	losses := make([][]float64, len(places))
	for i := range places {
		losses[i] = daily[places[i].Model]
		places[i].Rank = i + 1
		if i > 0 && places[i].Pinball == places[i-1].Pinball {
			places[i].Rank = places[i-1].Rank
		}
	}
	if len(dates) < leastToCompare {
		ranking.SkipReason = fmt.Sprintf("too few shared days to test the differences: %d, where the tests need %d", len(dates), leastToCompare)
		return ranking
	}

	d := splitMix(stream.New(seed, fmt.Sprintf("confidence set %q %v", ranking.Asset, ranking.Level)).Uint64())
	for i, p := range confidenceSet(losses, d) {
		place := &places[i]
		place.ConfidenceP, place.InSet = &p, p >= 0.1
		if i == 0 {
			place.SkippedTests = map[string]string{"diebold_mariano": "it is the best"}
			continue
		}
		place.DieboldMariano = dieboldMariano(losses[i], losses[0])
		if place.DieboldMariano == nil {
			place.SkippedTests = map[string]string{"diebold_mariano": "its loss differs from the best's by the same amount every day"}
		}
	}
	return ranking
}

func sharedDates(compared []*Track) []civil.Date {
	dates := compared[0].Dates
	for _, t := range compared[1:] {
		if !slices.Equal(dates, t.Dates) {
			dates = slices.DeleteFunc(slices.Clone(dates), func(date civil.Date) bool {
				_, found := slices.BinarySearch(t.Dates, date)
				return !found
			})
		}
	}
	return dates
}

// sameLosses fails if the models forecast different losses, or in different units. It allows 1% of the
// mean size of a loss, for files that round.
func sameLosses(compared []*Track, dates []civil.Date) error {
	losses := func(t *Track) []float64 { return t.on(dates, func(i int) float64 { return t.Loss[i] }) }
	first, slack := losses(compared[0]), 0.0
	for _, loss := range first {
		slack += 0.01 * math.Abs(loss) / float64(len(first))
	}
	for _, t := range compared[1:] {
		for i, loss := range losses(t) {
			if math.Abs(loss-first[i]) > slack {
				return fmt.Errorf("the loss on %s is %.6g under %s but %.6g under %s; give the models the same losses in the same unit, or different assets",
					dates[i], first[i], compared[0].Model, loss, t.Model)
			}
		}
	}
	return nil
}

// on returns a figure for each of dates, which are among the track's.
func (t *Track) on(dates []civil.Date, figure func(day int) float64) []float64 {
	values := make([]float64, 0, len(dates))
	for i, date := range t.Dates {
		if len(values) < len(dates) && date == dates[len(values)] {
			values = append(values, figure(i))
		}
	}
	return values
}

// sumUp marks the best results, and orders the models overall by their mean
// rank, which weighs every asset and level alike whatever its units. A model that
// missed some rankings comes after those that did not. Ties go to the model that
// passes more often.
func (r *Report) sumUp() {
	results := map[entry]*Result{}
	for i := range r.Results {
		result := &r.Results[i]
		results[entry{comparison{result.Asset, result.Book, result.Level}, result.Model}] = result
	}
	r.Overall = []Standing{}
	standings := map[string]int{}
	for _, ranking := range r.Rankings {
		for _, place := range ranking.Models {
			i, seen := standings[place.Model]
			if !seen {
				i, r.Overall = len(r.Overall), append(r.Overall, Standing{Model: place.Model})
				standings[place.Model] = i
			}
			result := results[entry{comparison{ranking.Asset, ranking.Book, ranking.Level}, place.Model}]
			result.Best = place.Rank == 1
			r.Overall[i].add(place, result.Passes)
		}
	}
	for i := range r.Overall {
		r.Overall[i].MeanRank /= float64(r.Overall[i].Rankings)
	}
	slices.SortFunc(r.Overall, func(a, b Standing) int {
		return cmp.Or(b.Rankings-a.Rankings, cmp.Compare(a.MeanRank, b.MeanRank), b.Passes-a.Passes, cmp.Compare(a.Model, b.Model))
	})
	if len(r.Overall) > 0 {
		r.Best = r.Overall[0].Model
	}
}

// add counts a place, leaving the sum of the ranks in MeanRank.
func (s *Standing) add(place Place, passes bool) {
	s.Rankings++
	s.MeanRank += float64(place.Rank)
	if place.Rank == 1 {
		s.Wins++
	}
	if place.InSet {
		s.InSet++
	}
	if passes {
		s.Passes++
	}
}
