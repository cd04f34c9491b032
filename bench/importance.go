package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/sim"
)

var importance = benchmark{
	name:  "importance",
	about: "how many times fewer paths importance sampling needs for the same error of the 99.99% VaR",
	run:   runImportance,
}

const (
	farLevel             = 0.9999
	gainSeeds, gainPaths = 50, 1 << 15 // The spread over so many seeds gives a gain to ±20%.
)

func runImportance(ctx context.Context, l *lab) error {
	workloads := []workload{normal500}
	prices, err := filepath.Abs(testData("stocks20.csv"))
	if err != nil {
		return err
	}
	if _, err := os.Stat(prices); err != nil {
		fmt.Printf("Skipped stocks20: there is no %s; set MONTEVAR_TESTDATA.\n\n", prices)
	} else {
		if _, err := l.measure(ctx, nil, filepath.Join(l.dir, "coordinator"), "fit", "--prices", prices, "--out", "stocks20.json"); err != nil {
			return err
		}
		if err := l.writeEqualWeights("stocks20.csv", "stocks20.csv"); err != nil {
			return err
		}
		workloads = append(workloads, workload{"stocks20", 1}, workload{"stocks20", 10})
	}

	rows := text.Table{
		Header: []string{"Workload", "Days", "VaR", "Plain VaR", "Gain by spread", "Gain stated", "Compile, s", "Time a path ÷ plain"},
		Labels: 1,
	}
	for _, w := range workloads {
		g, err := l.gain(ctx, w)
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
		money := format.MoneyFor(g.valueAtRisk)
		rows.Add(w.name, format.Count(w.horizon), money.Amount(g.valueAtRisk), money.Amount(g.plainVaR),
			fmt.Sprintf("%.0f", g.measured), fmt.Sprintf("%.0f", g.stated), fmt.Sprintf("%.2f", g.compileSeconds), fmt.Sprintf("%.1f", g.cost))
	}
	fmt.Print(&rows)
	return nil
}

// A gain is what importance sampling did for a workload, on average over the seeds.
type gain struct {
	valueAtRisk, plainVaR float64
	measured, stated      float64
	compileSeconds, cost  float64
}

// gain sets the variance of the VaR over seeds against that of plain paths, c(1 − c)/(n·density²).
func (l *lab) gain(ctx context.Context, w workload) (g gain, err error) {
	model, positions, err := l.read(w)
	if err != nil {
		return g, err
	}
	const step = (1 - farLevel) / 5 // of the level, for the density
	var squares, sparsity float64
	o := sim.Options{Paths: gainSeeds * gainPaths, Horizon: w.horizon, Importance: farLevel}
	for o.Seed = range gainSeeds {
		r, err := runInProcess(ctx, model, positions, o, gainPaths, farLevel, farLevel-step, farLevel+step)
		if err != nil {
			return g, err
		}
		if r.Importance == nil {
			return g, fmt.Errorf("it ran plainly: %q", r.Warnings)
		}
		g.valueAtRisk += r.Risk[0].VaR / gainSeeds
		squares += r.Risk[0].VaR * r.Risk[0].VaR / gainSeeds
		sparsity += (r.Risk[2].VaR - r.Risk[1].VaR) / (2 * step) / gainSeeds
		g.stated += r.Importance.Gain / gainSeeds
		g.compileSeconds += r.compileSeconds / gainSeeds
	}
	variance := (squares - g.valueAtRisk*g.valueAtRisk) * gainSeeds / (gainSeeds - 1)
	plainVariance := farLevel * (1 - farLevel) * sparsity * sparsity // on one path
	g.measured = plainVariance / gainPaths / variance

	weighted, err := runInProcess(ctx, model, positions, o, o.Paths, farLevel)
	if err != nil {
		return g, err
	}
	o.Importance = 0
	plain, err := runInProcess(ctx, model, positions, o, o.Paths, farLevel)
	if err != nil {
		return g, err
	}
	g.plainVaR, g.cost = plain.Risk[0].VaR, weighted.runSeconds/plain.runSeconds
	if math.Abs(g.valueAtRisk-g.plainVaR) > 4*math.Sqrt(plainVariance/float64(o.Paths)) {
		return g, fmt.Errorf("the VaR is %g, and over four standard errors from the plain %g", g.valueAtRisk, g.plainVaR)
	}
	return g, nil
}

func (l *lab) read(w workload) (*sim.Model, []sim.Position, error) {
	data, err := os.ReadFile(filepath.Join(l.dir, w.name+".json"))
	if err != nil {
		return nil, nil, err
	}
	model, err := sim.ParseModel(data)
	if err != nil {
		return nil, nil, err
	}
	file, err := portfolio.Reader{Capital: 1}.Read(filepath.Join(l.dir, w.name+".csv"))
	return model, file.Positions, err
}

type timedResult struct {
	*sim.Result
	compileSeconds, runSeconds float64
}

// runInProcess simulates a plan's first paths on one core.
func runInProcess(ctx context.Context, m *sim.Model, positions []sim.Position, o sim.Options, paths int64, levels ...float64) (r timedResult, err error) {
	began := time.Now()
	plan, err := sim.Compile(ctx, m, positions, o)
	if err != nil {
		return r, err
	}
	r.compileSeconds, began = time.Since(began).Seconds(), time.Now()
	tally, err := plan.Run(ctx, 0, paths, sim.RunOptions{})
	if err != nil {
		return r, err
	}
	r.runSeconds = time.Since(began).Seconds()
	r.Result, err = plan.Result(tally, levels)
	return r, err
}
