package jobs

import "errors"

// Errors that the methods of [Client] wrap.
var (
	// ErrNoJetStream means that the broker runs without JetStream.
	ErrNoJetStream = errors.New("the broker has no JetStream")
	// ErrNoCluster means that replicas were asked of a broker that stands alone.
	ErrNoCluster = errors.New("replicas need a cluster of brokers")
	// ErrInvalidJob means that a field of a [Job] is out of range.
	ErrInvalidJob = errors.New("invalid job")
	// ErrNotFound means that no run has the ID, or that the part asked for is no longer stored.
	ErrNotFound = errors.New("not found")
	// ErrOtherInputs means that the ID belongs to a run of another kind, version or fingerprint.
	ErrOtherInputs = errors.New("the ID belongs to a run with other inputs or of another version; choose another ID")
	// ErrTakenOver means that a newer coordinator has resumed the run.
	ErrTakenOver = errors.New("a newer coordinator has taken over")
	// ErrCancelled means that [Client.Cancel] has ended the run.
	ErrCancelled = errors.New("cancelled")
	// ErrTaskFailed means that one task kept failing, or kept killing its workers.
	ErrTaskFailed = errors.New("a task cannot be completed")
)
