package backtest

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/sim"
)

// Engine changes whenever a plan could give other forecasts, or an encoding changes.
const Engine = sim.Engine + ".3"

// Each encoding begins with a line that names it and its engine.
const (
	planHeading      = "montevar backtest " + Engine + "\n"
	forecastsHeading = "montevar forecasts " + Engine + "\n"
)

// The dates that can be written: 0000-01-01 to 9999-12-31.
const firstDate, lastDate = -719_528, 2_932_896

var errHeading = errors.New("it is damaged, or of another version")

// A storedPlan holds the inputs, from which every worker derives the same plan.
type storedPlan struct {
	Settings settings       `json:"Terms"`
	Series   []storedSeries `json:"Series"`
	Days     []byte         `json:"Days,omitempty"` // of a portfolio's calendar
}

// A storedSeries has its arrays in little-endian bytes, which are quicker than JSON's numbers.
type storedSeries struct {
	Name    string `json:"Name"`
	Dates   []byte `json:"Dates"`
	Closes  []byte `json:"Closes"`
	Missing []byte `json:"Missing"`
}

// MarshalBinary encodes the plan for another process of the same [Engine]. Equal plans have equal encodings.
func (p *Plan) MarshalBinary() ([]byte, error) {
	stored := storedPlan{Settings: p.settings}
	for _, s := range p.series {
		stored.Series = append(stored.Series, storedSeries{s.Name, pack(s.Dates), pack(s.Closes), pack(s.Missing)})
	}
	if c := p.series[0].Calendar; c != nil && len(p.settings.Positions) > 0 {
		stored.Days = pack(c.Days)
	}
	text, err := json.Marshal(stored)
	return append([]byte(planHeading), text...), err
}

// UnmarshalBinary decodes a plan, and checks all of it.
func (p *Plan) UnmarshalBinary(data []byte) error {
	plan, err := decodePlan(data)
	if err != nil {
		return fmt.Errorf("invalid backtest plan: %w", err)
	}
	*p = *plan
	return nil
}

func decodePlan(data []byte) (*Plan, error) {
	text, ok := bytes.CutPrefix(data, []byte(planHeading))
	if !ok {
		return nil, errHeading
	}
	var stored storedPlan
	if err := json.Unmarshal(text, &stored); err != nil {
		return nil, err
	}
	p, err := newPlan(stored.Settings)
	if err != nil {
		return nil, err
	}
	calendar, err := stored.calendar()
	if err != nil {
		return nil, err
	}
	series := make([]*market.Series, len(stored.Series))
	for i, s := range stored.Series {
		if series[i], err = s.decode(); err != nil {
			return nil, err
		}
		series[i].Calendar = calendar
	}
	switch t := &p.settings; {
	case len(series) > 0 && len(t.Positions) > 0:
		_, err = p.addPortfolio(series)
	case len(series) > 0 && len(t.Assets) == len(series):
		for i := 0; i < len(series) && err == nil; i++ {
			err = p.addSeries(t.Assets[i], series[i])
		}
	default:
		err = errors.New("its series do not match its assets")
	}
	return p, err
}

// calendar is nil if the plan has none.
func (stored storedPlan) calendar() (*market.Calendar, error) {
	days, whole := unpack[civil.Date](stored.Days)
	switch {
	case len(stored.Days) == 0:
		return nil, nil
	case !whole || !slices.IsSorted(days) || days[0] < firstDate || days[len(days)-1] > lastDate:
		return nil, errors.New("the days of its calendar are out of order or of range")
	}
	return &market.Calendar{Calendar: stored.Settings.Fit.Calendar, Days: days}, nil
}

func (stored storedSeries) decode() (*market.Series, error) {
	dates, okDates := unpack[civil.Date](stored.Dates)
	closes, okCloses := unpack[float64](stored.Closes)
	missing, okMissing := unpack[civil.Date](stored.Missing)
	all := slices.Concat(dates, missing)
	slices.Sort(all)
	switch n := len(all); {
	case !okDates || !okCloses || !okMissing || len(dates) == 0 || len(dates) != len(closes):
		return nil, fmt.Errorf("the dates and prices of %.40q do not match", stored.Name)
	case !slices.IsSorted(dates) || !slices.IsSorted(missing) || all[0] != dates[0] || all[n-1] != dates[len(dates)-1] ||
		all[0] < firstDate || all[n-1] > lastDate || len(slices.Compact(all)) != n:
		return nil, fmt.Errorf("the dates of %.40q are out of order or of range", stored.Name)
	case !finite(closes):
		return nil, fmt.Errorf("a price of %.40q is not a number", stored.Name)
	}
	return &market.Series{Name: stored.Name, Dates: dates, Closes: closes, Missing: missing}, nil
}

func pack[T civil.Date | float64](values []T) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, values) // both types have a fixed size
	return data
}

func unpack[T civil.Date | float64](data []byte) ([]T, bool) {
	values := make([]T, len(data)/binary.Size(T(0)))
	n, err := binary.Decode(data, binary.LittleEndian, values)
	return values, err == nil && n == len(data)
}

func finite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}
