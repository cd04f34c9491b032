package export

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/sim"
)

// Version counts changes to the bytes of a pass and of its results.
const Version = "2"

// A Pass is the workers' part of an export: one replay of the paths. Its items are paths. A range of them
// gives a record for each, or with Worst a ranking of the worst.
type Pass struct {
	Plans   []*sim.Plan
	Paths   int64
	Numbers []int64 // of the paths that are the items, ascending; nil is all
	Worst   int
	Weights bool
	Days    int // of returns
}

// A layout is that of a path's record, whose order is the columns': each plan's loss and
// perhaps each plan's weight as float64, and then for each day each plan's returns as float32.
type layout struct{ doubles, factors, size int }

func (p *Pass) layout() layout {
	l := layout{doubles: len(p.Plans)}
	if p.Weights {
		l.doubles *= 2
	}
	for _, plan := range p.Plans {
		l.factors += len(plan.Factors())
	}
	l.size = 8*l.doubles + 4*l.factors*p.Days
	return l
}

// Items is the number of paths to replay.
func (p *Pass) Items() int64 {
	if p.Numbers != nil {
		return int64(len(p.Numbers))
	}
	return p.Paths
}

// number is an item's path.
func (p *Pass) number(item int64) int64 {
	if p.Numbers != nil {
		return p.Numbers[item]
	}
	return item
}

// ItemTime is roughly the nanoseconds that an item takes on one core.
func (p *Pass) ItemTime() (total float64) {
	const perPath = 5 // to hand it over
	for _, plan := range p.Plans {
		total += plan.PathTime() + perPath
	}
	return total * min(float64(p.Paths)/float64(p.Items()), kernel.Lanes) // a lone path costs its block
}

// ResultSize is the bytes that so many items give.
func (p *Pass) ResultSize(count int64) int64 {
	if p.Worst > 0 {
		return min(count, int64(p.Worst)) * rankedSize
	}
	return count * int64(p.layout().size)
}

// Compute replays count items from first on, with the named kernel.
func (p *Pass) Compute(ctx context.Context, first, count int64, kernelName string) ([]byte, error) {
	if first < 0 || count < 1 || count > p.Items()-first {
		return nil, fmt.Errorf("%d items from %d are not among the export's %d", count, first, p.Items())
	}
	o := sim.ReplayOptions{Kernel: kernelName, Returns: p.Days > 0}
	if p.Worst > 0 {
		worst := ranking{size: p.Worst}
		err := p.replay(ctx, p.Plans[0], first, count, o, func(_ int, path *sim.Path) error {
			worst.add(ranked{path.Number, path.Loss})
			return nil
		})
		return worst.encode(), err
	}
	l, before := p.layout(), 0 // the factors of the plans before
	records := make([]byte, p.ResultSize(count))
	for i, plan := range p.Plans {
		factors := len(plan.Factors())
		err := p.replay(ctx, plan, first, count, o, func(item int, path *sim.Path) error {
			if len(path.Returns) != p.Days*factors {
				return fmt.Errorf("the plan has no returns of %d days", p.Days)
			}
			record := records[item*l.size:]
			binary.LittleEndian.PutUint64(record[8*i:], math.Float64bits(path.Loss))
			if p.Weights {
				binary.LittleEndian.PutUint64(record[8*(len(p.Plans)+i):], math.Float64bits(path.Weight))
			}
			for day := range p.Days {
				cells := record[8*l.doubles+4*(day*l.factors+before):]
				for j, r := range path.Returns[day*factors:][:factors] {
					binary.LittleEndian.PutUint32(cells[4*j:], math.Float32bits(r))
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		before += factors
	}
	return records, nil
}

// replay visits the paths of a range of items, which it counts from 0. Paths that lie
// close together share a replay, as the kernel computes whole blocks.
func (p *Pass) replay(ctx context.Context, plan *sim.Plan, first, count int64, o sim.ReplayOptions, visit func(int, *sim.Path) error) error {
	var path sim.Path
	for item, end := first, first+count; item < end; {
		last := end - 1
		if p.Numbers != nil {
			for last = item; last+1 < end && p.Numbers[last+1]-p.Numbers[last] <= kernel.Lanes; {
				last++
			}
		}
		var err error
		for path, err = range plan.Replay(ctx, p.number(item), p.number(last)+1-p.number(item), o) {
			if err == nil && path.Number == p.number(item) {
				err = visit(int(item-first), &path)
				item++
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Encode gives the bytes that workers are sent.
func (p *Pass) Encode() ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(p)
	return data.Bytes(), err
}

// DecodePass is the inverse of [Pass.Encode].
func DecodePass(data []byte) (*Pass, error) {
	p := new(Pass)
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(p); err != nil {
		return nil, fmt.Errorf("the export's plan: %w", err)
	}
	valid := len(p.Plans) > 0 && p.Paths > 0 && p.Worst >= 0 && p.Worst <= MaxWorst && p.Days >= 0 && p.Days <= sim.MaxHorizon &&
		!slices.ContainsFunc(p.Plans, func(plan *sim.Plan) bool { return plan.Paths() < p.Paths })
	previous := int64(-1)
	for _, number := range p.Numbers {
		valid, previous = valid && previous < number && number < p.Paths, number
	}
	if !valid {
		return nil, errors.New("the export's plan is out of range")
	}
	return p, nil
}
