package cluster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/sim"
)

func TestPrecisionIsMetWithOneDigest(t *testing.T) {
	const precision = 0.02
	plan := studyOf(newPlan(t, sim.MaxPaths, 1), newPlan(t, sim.MaxPaths, 2))
	plan.Precision, plan.Levels = precision, []float64{0.95, 0.99}

	var done, total int64
	first, e, err := open(t, Options{Slots: 1}).Study(withPatience(t), plan, RunOptions{Progress: func(d, n int64) {
		if d <= done || d > n || n > 1e6 {
			t.Errorf("progress went from %d to %d of %d", done, d, n)
		}
		done, total = d, n
	}})
	must(t, err)
	if done != first.Paths() || total != done || e.Tasks > 50 || len(first.Steps) < 3 {
		t.Errorf("%d paths took %d tasks and %d steps, and progress ended at %d of %d", first.Paths(), e.Tasks, len(first.Steps), done, total)
	}
	var plain []func(*testing.T, *sim.Tally)
	for i, p := range plan.Plans {
		plain = append(plain, checker(t, newPlan(t, first.Paths(), uint64(i+1))))
		result, err := p.Result(first.Tallies[i], plan.Levels)
		must(t, err)
		for _, r := range result.Risk {
			for side := range 2 {
				if math.Abs(r.VaRInterval[side]/r.VaR-1) > precision || math.Abs(r.ESInterval[side]/r.ES-1) > precision {
					t.Errorf("plan %d misses the precision: %+v", i, r)
				}
			}
		}
	}
	check := func(t *testing.T, tally *study.Tally, err error) {
		must(t, err)
		for i, check := range plain {
			check(t, tally.Tallies[i])
		}
		if !plan.Met(tally) || !reflect.DeepEqual(tally.Steps, first.Steps) {
			t.Errorf("the steps are %v, want %v", tally.Steps, first.Steps)
		}
	}
	check(t, first, nil)

	for _, c := range []struct{ workers, taskPaths int64 }{{1, 1 << 62}, {2, 0}, {5, 1001}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			url := startBroker(t).URL()
			for range c.workers {
				startWorker(t, Options{URL: url, Slots: 1})
			}
			tally, _, err := open(t, Options{URL: url}).Study(withPatience(t), plan, RunOptions{TaskPaths: c.taskPaths})
			check(t, tally, err)
		})
	}

	t.Run("resumed", func(t *testing.T) {
		c := open(t, Options{Slots: 2})
		// It is stopped at a look and in mid-round, and each time asks for other tasks.
		for i, stop := range []int64{first.Steps[0].Paths, first.Steps[1].Paths + 1} {
			ctx, interrupt := context.WithCancel(withPatience(t))
			_, _, err := c.Study(ctx, plan, RunOptions{ID: "night", TaskPaths: 700 >> i, Progress: func(done, _ int64) {
				if done >= stop {
					interrupt()
				}
			}})
			if interrupt(); !errors.Is(err, context.Canceled) {
				t.Fatalf("the interrupted run gave %v", err)
			}
		}
		tally, _, err := c.Study(withPatience(t), plan, RunOptions{ID: "night"})
		check(t, tally, err)
	})
}

func TestAPrecisionUnderTheFloorIsBadInput(t *testing.T) {
	plan := studyOf(newPlan(t, 1000, 1))
	plan.Precision, plan.Levels = 5e-5, []float64{0.99}
	if _, _, err := open(t, Options{}).Study(withPatience(t), plan, RunOptions{}); !IsBadInput(err) {
		t.Errorf("got %v", err)
	}
}

func TestTasksEndOnEveryCheck(t *testing.T) {
	for _, paths := range []int64{1, 2048, 2049, 1_000_003, sim.MaxPaths} {
		plan := studyOf(newPlan(t, paths, 1))
		plan.Precision, plan.Levels = 0.01, []float64{0.99}
		rapid.Check(t, func(t *rapid.T) {
			o := RunOptions{TaskPaths: rapid.Int64Min(0).Draw(t, "task paths")}
			s, err := splitPaths(plan, o, rapid.IntRange(0, 256).Draw(t, "slots"))
			if err != nil {
				t.Fatal(err)
			}
			data, _ := s.encode()
			if s, _, err = decodeSchedule(data); err != nil {
				t.Fatal(err)
			}
			for _, check := range plan.Checkpoints() {
				if first, _ := s.task(s.tasksFor(check)); first != check {
					t.Fatalf("the tasks for %d paths end at %d", check, first)
				}
			}
			if s.tasksFor(paths) != s.tasks() {
				t.Fatalf("%v has tasks past %d paths", s, paths)
			}
		})
	}
}
