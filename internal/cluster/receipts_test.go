package cluster

import (
	"strings"
	"testing"
	"time"

	"github.com/montevar/montevar/jobs"
)

func TestReceiptsLastAsLongAsTheirRuns(t *testing.T) {
	store, long := t.TempDir(), strings.Repeat("x", 1000)
	all := readReceipts(store)
	for id, age := range map[string]time.Duration{"expired": jobs.Retention, "../a b": 0, long: time.Hour} {
		all.note(jobs.Status{ID: id, Kind: "simulate", State: jobs.Done, Updated: time.Now().Add(-age)})
	}
	all = readReceipts(store)
	if len(all.byKey) != 2 {
		t.Errorf("the receipts are %v", all.byKey)
	}
	for _, id := range []string{"../a b", long} {
		if got := all.damaged(all.byKey[receiptKey(id)], jobs.Status{}); got.ID != id || got.Kind != "simulate" {
			t.Errorf("the receipt of %.20q gives %.100v", id, got.ID)
		}
	}
}
