package cluster

import (
	"encoding/binary"
	"errors"
	"math"
	"time"
)

// A schedule splits a simulation's paths into tasks, in stages of equal tasks.
// The last task may reach past the last path.
type schedule []stage

type stage struct{ Tasks, Paths int64 }

// evenSchedule has tasks of one size.
func evenSchedule(paths, taskPaths int64) schedule {
	taskPaths = min(taskPaths, paths)
	return schedule{{(paths + taskPaths - 1) / taskPaths, taskPaths}}
}

// taperedSchedule starts with long tasks, so that their fixed cost (a millisecond or
// two, mostly for the tally) stays under 3%. It ends with ever shorter ones, so that
// the slots finish together: each stage hands out half of what is left. Slots is 0
// when their number is not known.
func taperedSchedule(paths int64, pathNanoseconds float64, slots int) schedule {
	const (
		block    = 64 // paths that the kernel takes at once
		ms       = float64(time.Millisecond)
		shortest = 10 * ms
	)
	// Long tasks grow as √work, since more work tends to get more slots. The ceiling
	// bounds what a dead worker wastes, and how long a small run waits for a slot.
	work := float64(paths) * pathNanoseconds
	longest := min(max(math.Sqrt(work*10*ms), 150*ms), 2000*ms)
	round := int64(slots)
	if slots == 0 {
		round = max(4, int64(work/longest/16))
	}
	pathsIn := func(nanoseconds float64) int64 { return block * int64(math.Ceil(nanoseconds/pathNanoseconds/block)) }

	var s schedule
	least := pathsIn(shortest)
	for size := pathsIn(longest); size > least; size = max(size/2/block*block, least) {
		if tasks := paths/size - round; tasks > 0 {
			s, paths = append(s, stage{tasks, size}), paths-tasks*size
		}
	}
	return append(s, stage{(paths + least - 1) / least, least})
}

func (s schedule) tasks() (n int64) {
	for _, stage := range s {
		n += stage.Tasks
	}
	return n
}

// task gives a task's first path and number of paths, which is 0 past the last task.
func (s schedule) task(index int64) (first, count int64) {
	for _, stage := range s {
		if index < stage.Tasks {
			return first + index*stage.Paths, stage.Paths
		}
		first, index = first+stage.Tasks*stage.Paths, index-stage.Tasks
	}
	return first, 0
}

// encode gives the number of stages in one byte, and then the stages.
func (s schedule) encode() ([]byte, error) {
	return binary.Append([]byte{byte(len(s))}, binary.LittleEndian, s)
}

func decodeSchedule(data []byte) (s schedule, rest []byte, err error) {
	if len(data) == 0 {
		return nil, nil, errors.New("the plan is empty")
	}
	s = make(schedule, data[0])
	n, err := binary.Decode(data[1:], binary.LittleEndian, s)
	return s, data[1+n:], err
}
