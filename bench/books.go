package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/num/order"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/sim"
)

var manyBooks = benchmark{
	name:  "books",
	about: "2,000 positions on the factors of stable50 over one day, in 20 books and in 1,000",
	run:   runBooks,
}

// inBooks writes a workload of that many books.
func (l *lab) inBooks(books, horizon int) (workload, error) {
	const positions, factors = 2000, 50
	w, held, random := workload{fmt.Sprint("books", books), horizon}, []byte("book,asset,value\n"), stream.New(1, "books")
	for i := range positions {
		held = fmt.Appendf(held, "B%04d,A%04d,%d\n", i%books, random.Intn(factors), valueOf(i/books+i))
	}
	model, err := l.file(stable50.name + ".json")
	if err != nil {
		return w, err
	}
	return w, l.write(map[string][]byte{w.name + ".csv": held, w.name + ".json": model})
}

func runBooks(ctx context.Context, l *lab) error {
	table := text.Table{Header: []string{"Paths", "Books", "Seconds", "CPU, s", "Times that of 20", "Peak, MB"}}
	var w workload
	for _, paths := range []float64{math.Ceil(l.paths / 40), math.Ceil(l.paths / 4)} {
		var few float64
		for _, books := range []int{20, 1000} {
			var err error
			if w, err = l.inBooks(books, 1); err != nil {
				return err
			}
			best := cost{seconds: math.Inf(1), cpuSeconds: math.Inf(1)}
			for range l.repeat {
				s, err := l.simulate(ctx, w, paths)
				if err != nil {
					return err
				}
				best = cost{min(best.seconds, s.seconds), min(best.cpuSeconds, s.cpuSeconds), max(best.peakBytes, s.peakBytes)}
			}
			if books == 20 {
				few = best.cpuSeconds
			}
			table.Add(format.Number(paths), format.Count(books), fmt.Sprintf("%.2f", best.seconds), fmt.Sprintf("%.2f", best.cpuSeconds),
				fmt.Sprintf("%.1f", best.cpuSeconds/few), fmt.Sprintf("%.0f", float64(best.peakBytes)/1e6))
		}
	}
	fmt.Println(&table)
	return l.printTallyErrors(ctx, w, int64(math.Ceil(l.paths/4)))
}

// printTallyErrors compares each book's figures with those of its losses on the same paths, found in float64 and not counted in buckets.
func (l *lab) printTallyErrors(ctx context.Context, w workload, paths int64) error {
	levels := []float64{0.95, 0.975, 0.99}
	plan, positions, err := l.compile(ctx, w, paths)
	if err != nil {
		return err
	}
	tally, err := plan.Run(ctx, 0, paths, sim.RunOptions{})
	if err != nil {
		return err
	}
	result, err := plan.Result(tally, levels)
	if err != nil {
		return err
	}
	growths := make([][]float32, len(plan.Factors()))
	for path, err := range plan.Replay(ctx, 0, paths, sim.ReplayOptions{Returns: true}) {
		if err != nil {
			return err
		}
		for i, r := range path.Returns {
			growths[i] = append(growths[i], float32(math.Expm1(float64(r))))
		}
	}
	var shares [2][]float64 // of VaR and of ES
	losses := make([]float64, paths)
	for _, book := range result.Books {
		clear(losses)
		for _, p := range positions {
			if p.Book == book.Name {
				for path, growth := range growths[slices.Index(plan.Factors(), p.Asset)] {
					losses[path] -= p.Value * float64(growth)
				}
			}
		}
		for _, r := range book.Risk {
			valueAtRisk, es := exactRisk(losses, r.Level)
			if width := r.VaRInterval[1] - r.VaRInterval[0]; width > 0 { // A book's positions may cancel.
				shares[0] = append(shares[0], 2*math.Abs(r.VaR-valueAtRisk)/width)
				shares[1] = append(shares[1], 2*math.Abs(r.ES-es)/(r.ESInterval[1]-r.ESInterval[0]))
			}
		}
	}
	table := text.Table{Header: []string{"The tally's error over the interval's half width", "Median", "Largest"}, Labels: 1}
	for i, figure := range []string{"VaR", "ES"} {
		slices.Sort(shares[i])
		table.Add(fmt.Sprintf("%s of %s books at 95, 97.5 and 99%%", figure, format.Count(len(result.Books))),
			fmt.Sprintf("%.4f", shares[i][len(shares[i])/2]), fmt.Sprintf("%.4f", slices.Max(shares[i])))
	}
	fmt.Print(&table)
	return nil
}

// exactRisk reorders the losses.
func exactRisk(losses []float64, level float64) (valueAtRisk, es float64) {
	n := float64(len(losses))
	tail := order.Largest(losses, len(losses)-int(math.Ceil(level*n*(1-1e-15)))+1)
	valueAtRisk = tail[len(tail)-1]
	for _, loss := range tail {
		es += loss - valueAtRisk
	}
	return valueAtRisk, valueAtRisk + es/(n*(1-level))
}
