package jobs

import (
	"bytes"
	"errors"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go/jetstream"
)

func FuzzDecode(f *testing.F) {
	f.Add(encode(report{Index: 7, Worker: "a\nb"}, []byte("body\n")))
	f.Add([]byte{})
	f.Add([]byte{'\n'})
	f.Add([]byte{format, '\n'})
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, second report
		body, err := decode(data, &first)
		if err != nil {
			return
		}
		again, err := decode(encode(first, body), &second)
		if err != nil || first != second || !bytes.Equal(body, again) {
			t.Errorf("%+v %q came back as %+v %q, %v", first, body, second, again, err)
		}
	})
}

// bareMsg is a message that no broker has stored.
type bareMsg struct {
	jetstream.Msg
	data []byte
}

func (m bareMsg) Data() []byte                            { return m.data }
func (bareMsg) Metadata() (*jetstream.MsgMetadata, error) { return nil, errors.New("none") }

// A coordinator that resumes from any accepted checkpoint takes any report at most once.
func FuzzCheckpointAndReport(f *testing.F) {
	f.Add(encode(spans{{0, 2}, {5, 6}}, nil), encode(report{Index: 2}, []byte("4")))
	f.Add(encode(spans{}, nil), encode(report{Index: 3, Failure: "no"}, nil))
	f.Add(encode(spans{}, nil), encode(report{Index: 3, Blob: "another.run"}, nil))
	f.Add(encode(spans{{5, 6}, {0, 20}}, nil), encode(report{Index: 10}, []byte("4")))
	f.Fuzz(func(t *testing.T, checkpoint, data []byte) {
		const tasks = 10
		merges := int64(0)
		r := &coordinator{
			Client: &Client{log: hclog.NewNullLogger()}, record: record{Status: Status{Tasks: tasks}, Token: hash(data)},
			merger: counting{merges: &merges}, open: map[int64]*openTask{3: {}}, workers: map[string]bool{}, inbox: &inbox{},
		}
		if _, err := decode(checkpoint, &r.finished); err != nil || !r.finished.within(tasks) {
			return
		}
		before := r.finished.count()
		for range 2 {
			must(t, r.receive(t.Context(), bareMsg{data: data}))
		}
		if merges > 1 || r.finished.count() != before+merges || !r.finished.within(tasks) {
			t.Errorf("%d merges took %d finished tasks to %v", merges, before, r.finished)
		}
	})
}

type counting struct {
	Merger
	merges *int64
}

func (c counting) Merge(int64, []byte) error { *c.merges++; return nil }
