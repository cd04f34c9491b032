package cluster

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"time"
)

// A schedule splits a plan's items, such as paths, into tasks, in stages of equal tasks.
// The last task may reach past the last item.
type schedule []stage

type stage struct{ Tasks, Items int64 }

// evenSchedule has tasks of one size.
func evenSchedule(items, taskItems int64) schedule {
	taskItems = min(taskItems, items)
	return schedule{{(items + taskItems - 1) / taskItems, taskItems}}
}

// taperedSchedule starts with long tasks, so that their fixed cost (a millisecond or
// two, or resultNanoseconds if that is more) stays under 3%. It ends with ever shorter ones, so that
// the slots finish together: each stage hands out half of what is left. Slots is 0
// when their number is not known. A task holds whole blocks of items.
func taperedSchedule(items, block int64, itemNanoseconds, resultNanoseconds float64, slots int) schedule {
	const ms = float64(time.Millisecond)
	shortest := max(10*ms, 3*resultNanoseconds)
	// Long tasks grow as √work, since more work tends to get more slots. The ceiling
	// bounds what a dead worker wastes, and how long a small run waits for a slot.
	work := float64(items) * itemNanoseconds
	longest := max(min(max(math.Sqrt(work*10*ms), 150*ms), 2000*ms), 35*resultNanoseconds)
	round := int64(slots)
	if slots == 0 {
		round = max(4, int64(work/longest/16))
	}
	itemsIn := func(nanoseconds float64) int64 {
		return block * int64(math.Ceil(nanoseconds/itemNanoseconds/float64(block)))
	}

	var s schedule
	least := itemsIn(shortest)
	for size := itemsIn(longest); size > least; size = max(size/2/block*block, least) {
		if tasks := items/size - round; tasks > 0 {
			s, items = append(s, stage{tasks, size}), items-tasks*size
		}
	}
	return append(s, stage{(items + least - 1) / least, least})
}

// endingAt cuts the last task down to end with so many items.
func (s schedule) endingAt(items int64) schedule {
	first, count := s.task(s.tasks() - 1)
	if first+count == items {
		return s
	}
	whole := slices.Clone(s)
	whole[len(s)-1].Tasks--
	if whole[len(s)-1].Tasks == 0 {
		whole = whole[:len(s)-1]
	}
	return append(whole, stage{1, items - first})
}

// tasksFor counts the tasks that hold the first so many items.
func (s schedule) tasksFor(items int64) (n int64) {
	for _, stage := range s {
		if items <= 0 {
			break
		}
		n += min(stage.Tasks, 1+(items-1)/stage.Items)
		items -= stage.Tasks * stage.Items
	}
	return n
}

func (s schedule) tasks() (n int64) {
	for _, stage := range s {
		n += stage.Tasks
	}
	return n
}

// taskTimeout is the time after which a task counts as hung, given an item's limit in
// nanoseconds. The floor leaves time to fetch and prepare the largest plan.
func (s schedule) taskTimeout(itemLimit float64) time.Duration {
	const floor, ceiling = 10 * time.Minute, 365 * 24 * time.Hour
	var items int64
	for _, stage := range s {
		items = max(items, stage.Items)
	}
	return floor + time.Duration(min(float64(items)*itemLimit, float64(ceiling)))
}

// task gives a task's first item and number of items, which is 0 past the last task.
func (s schedule) task(index int64) (first, count int64) {
	for _, stage := range s {
		if index < stage.Tasks {
			return first + index*stage.Items, stage.Items
		}
		first, index = first+stage.Tasks*stage.Items, index-stage.Tasks
	}
	return first, 0
}

// encode gives the number of stages, and then the stages.
func (s schedule) encode() ([]byte, error) {
	return binary.Append(binary.AppendUvarint(nil, uint64(len(s))), binary.LittleEndian, s)
}

func decodeSchedule(data []byte) (s schedule, rest []byte, err error) {
	stages, heading := binary.Uvarint(data)
	if heading <= 0 || stages > uint64(len(data)/binary.Size(stage{})) {
		return nil, nil, errors.New("the plan is cut short")
	}
	s = make(schedule, stages)
	n, err := binary.Decode(data[heading:], binary.LittleEndian, s)
	if err != nil {
		return nil, nil, errors.New("the plan is cut short")
	}
	room := int64(math.MaxInt64) // for items, so that no task's range can overflow
	for _, stage := range s {
		if stage.Tasks < 1 || stage.Items < 1 || stage.Tasks > room/stage.Items {
			return nil, nil, errors.New("the plan's tasks are out of range")
		}
		room -= stage.Tasks * stage.Items
	}
	return s, data[heading+n:], nil
}
