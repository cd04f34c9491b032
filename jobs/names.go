package jobs

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
)

// Names on the broker. Users' text enters them only as a hash. A queue stands for a
// kind and version, and a token is drawn at random when a run first starts.
const (
	taskStream   = "montevar_tasks"
	reportStream = "montevar_reports"
	recordBucket = "montevar_runs"  // keys are hashes of IDs
	blobBucket   = "montevar_blobs" // names are TOKEN.SUFFIX

	taskPrefix   = "montevar.task."   // QUEUE.TOKEN.INDEX: a task, stored until it is acknowledged
	reportPrefix = "montevar.report." // TOKEN: a report, stored until a checkpoint covers it
	haltPrefix   = "montevar.halt."   // TOKEN: tells workers to drop the run
	rollPrefix   = "montevar.roll."   // QUEUE: asks workers for their presence
	herePrefix   = "montevar.here."   // QUEUE: a worker's presence
)

// hash gives 128 bits that are safe in any subject, key or name.
func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

// queueName covers the wire format too, so that no worker gets a task that it cannot read.
func queueName(kind, version string) string {
	return hash(fmt.Appendf(nil, "%d %q %q", format, kind, version))
}
