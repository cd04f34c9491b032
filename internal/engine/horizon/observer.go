package horizon

import (
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/paths"
)

// An Observer values a block's paths on their way to the horizon, and records their losses.
type Observer struct {
	block          *paths.Block
	recorder       Recorder
	stops, ahead   []Stop // all, and those that the block has yet to reach
	last, interims int
	drawdown       bool
	span           paths.Span
	worst          kernel.Row // each path's largest loss so far
}

// A Recorder takes the losses of the i-th of the schedule's [Schedule.Interims].
type Recorder interface{ AddInterim(i int, losses []float32) }

// Observe follows the block's paths. It gives nil if the schedule has only the horizon.
func (s Schedule) Observe(b *paths.Block, r Recorder) *Observer {
	if s.Interims() == 0 {
		return nil
	}
	o := &Observer{block: b, recorder: r, stops: s.Stops(), last: s.Last, interims: s.Interims(), drawdown: s.Drawdown}
	b.AfterDay = o.afterDay
	return o
}

// Begin precedes the simulation of a block, and says which of its paths count.
func (o *Observer) Begin(span paths.Span) { o.span, o.ahead, o.worst = span, o.stops, kernel.Row{} }

// End takes the whole portfolio's losses at the horizon.
func (o *Observer) End(losses *kernel.Row) {
	if o.drawdown {
		o.keepWorst(losses)
		o.recorder.AddInterim(o.interims-1, o.worst[o.span.From:o.span.To])
	}
}

func (o *Observer) afterDay(day int) {
	stops := len(o.ahead) > 0 && o.ahead[0].Day == day
	if day == o.last || !stops && !o.drawdown {
		return
	}
	v := o.block.Valuer
	o.block.SumFactors(day)
	v.RevalueEarlier(day)
	if o.drawdown {
		o.keepWorst(v.Loss(0))
	}
	if stops {
		for book := range 1 + o.ahead[0].Books {
			o.recorder.AddInterim(o.ahead[0].First+book, v.Loss(book)[o.span.From:o.span.To])
		}
		o.ahead = o.ahead[1:]
	}
}

func (o *Observer) keepWorst(losses *kernel.Row) {
	for lane, loss := range losses {
		o.worst[lane] = max(o.worst[lane], loss)
	}
}
