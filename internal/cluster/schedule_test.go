package cluster

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/sim"
)

func TestTaperedScheduleCoversEachPathOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		paths := rapid.Int64Range(1, sim.MaxPaths).Draw(t, "paths")
		pathTime := rapid.Float64Range(1, 2e9).Draw(t, "nanoseconds")
		data, err := taperedSchedule(paths, kernelBlock, pathTime, rapid.Float64Range(0, 1e9).Draw(t, "result"), rapid.IntRange(0, 256).Draw(t, "slots")).encode()
		if err != nil {
			t.Fatal(err)
		}
		s, _, err := decodeSchedule(data)
		if err != nil {
			t.Fatal(err)
		}
		index := rapid.Int64Range(0, s.tasks()-1).Draw(t, "index")
		start, _ := s.task(0)
		first, count := s.task(index)
		next, _ := s.task(index + 1)
		end, _ := s.task(s.tasks())
		if start != 0 || first >= paths || count < 64 || count%64 != 0 || next != first+count || end < paths {
			t.Fatalf("task %d of %v has %d paths from %d", index, s, count, first)
		}
	})
}

// The model gives each task to the first free slot, at a fixed cost of 2 ms.
func TestTaperedScheduleWastesLittle(t *testing.T) {
	const pathTime, taskCost = 1000, 2e6
	for _, c := range []struct {
		seconds     float64
		told, slots int
	}{{4, 2, 2}, {4, 1, 1}, {10, 0, 2}, {100, 16, 16}, {1000, 0, 32}, {1e5, 0, 1000}} {
		paths := int64(c.seconds * 1e9 / pathTime)
		s, busy, finish := taperedSchedule(paths, kernelBlock, pathTime, 0, c.told), make([]float64, c.slots), 0.0
		for index := range s.tasks() {
			free := 0
			for slot := range busy {
				if busy[slot] < busy[free] {
					free = slot
				}
			}
			first, count := s.task(index)
			busy[free] += taskCost + pathTime*float64(min(count, paths-first))
			finish = max(finish, busy[free])
		}
		if waste := finish*float64(c.slots)/(c.seconds*1e9) - 1; waste > 0.03 {
			t.Errorf("%+v: %v wastes %.1f%%", c, s, 100*waste)
		}
	}
}

func FuzzSchedule(f *testing.F) {
	for _, s := range []schedule{{{3, 640}, {5, 64}}, {{1 << 62, 4}, {1, 1}}, {{2, -1}}} {
		data, _ := s.encode()
		f.Add(data, uint32(1))
	}
	f.Fuzz(func(t *testing.T, data []byte, index uint32) {
		s, _, err := decodeSchedule(data)
		if err != nil || int64(index) >= s.tasks() {
			return
		}
		first, count := s.task(int64(index))
		next, _ := s.task(int64(index) + 1)
		if end, _ := s.task(s.tasks()); first < 0 || count < 1 || next != first+count || end < next {
			t.Errorf("task %d of %v has %d items from %d", index, s, count, first)
		}
	})
}
