package cluster

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/montevar/montevar/jobs"
)

// A broker drops the end of a file that is cut short, and with it the last news of its runs, in silence.
// So a store has a receipt for each run that has ended in it, to compare with.

// receiptLife is a little less than a run's, so that a run which has expired never counts as lost.
const receiptLife = jobs.Retention - time.Hour

// A receipt's file holds the run's status. Its name has all that the comparison needs, as it may be cut short too.
type receipt struct {
	key   string
	ended int64 // Unix time
	state jobs.State
}

func (r receipt) name() string { return fmt.Sprintf("%s %d %s", r.key, r.ended, r.state) }

// receiptKey is the ID in hex, or its hash if that is too long for a file's name.
func receiptKey(id string) string {
	if len(id) > 100 {
		return fmt.Sprintf("sha256-%x", sha256.Sum256([]byte(id)))
	}
	return hex.EncodeToString([]byte(id))
}

// contradicts tells whether a run's status, which is zero if there is none, lacks what the receipt saw.
// An unfinished run that is back at an earlier checkpoint has lost nothing that it cannot make up.
func (r receipt) contradicts(s jobs.Status) bool {
	return s.ID == "" || r.state == jobs.Done && s.State != jobs.Done
}

// receipts are those of one store, by key. Without a folder none is kept.
type receipts struct {
	folder string
	byKey  map[string]receipt
}

// readReceipts removes those that have expired.
func readReceipts(store string) receipts {
	if store == "" {
		return receipts{}
	}
	all := receipts{filepath.Join(store, receiptsName), map[string]receipt{}}
	entries, _ := os.ReadDir(all.folder)
	for _, entry := range entries {
		var r receipt
		if _, err := fmt.Sscan(entry.Name(), &r.key, &r.ended, &r.state); err != nil {
			continue
		}
		all.remove(r.key) // an earlier one of the same run
		if all.byKey[r.key] = r; time.Since(time.Unix(r.ended, 0)) > receiptLife {
			all.remove(r.key)
		}
	}
	return all
}

// note writes the receipt of a run that has ended. The run does not depend on it, so a failure is let pass.
func (all receipts) note(s jobs.Status) {
	r := receipt{receiptKey(s.ID), s.Updated.Unix(), s.State}
	if all.folder == "" || s.Kind == "" || s.State == jobs.Running || all.byKey[r.key] == r {
		return
	}
	all.remove(r.key)
	all.byKey[r.key] = r
	status, _ := json.Marshal(s)
	_ = os.MkdirAll(all.folder, 0o700)
	_ = os.WriteFile(filepath.Join(all.folder, r.name()), status, 0o600)
}

func (all receipts) remove(key string) {
	if r, ok := all.byKey[key]; ok {
		_ = os.Remove(filepath.Join(all.folder, r.name()))
		delete(all.byKey, key)
	}
}

// damaged is the status that a receipt holds, or else the known one, as that of a damaged run.
func (all receipts) damaged(r receipt, known jobs.Status) jobs.Status {
	if id, err := hex.DecodeString(r.key); err == nil {
		known.ID = string(id)
	}
	status, _ := os.ReadFile(filepath.Join(all.folder, r.name()))
	_ = json.Unmarshal(status, &known)
	known.State, known.Updated = Damaged, time.Unix(r.ended, 0).UTC()
	known.Started = cmp.Or(known.Started, known.Updated)
	return known
}
