// Package jobs runs numbered tasks on any number of workers, over NATS JetStream.
//
// A [Job] is a plan and a count of tasks. A coordinator hands it to [Client.Run],
// with a [Merger] that receives each task's result exactly once, in no fixed order.
// A worker hands [Client.Serve] a [Handler] for each kind and version of job that it
// can compute. A task may be computed more than once, so its result should depend
// on the plan and the index alone.
//
// A Merger that is also a [Pacer] decides how many of the tasks are wanted, from
// the results so far.
//
// # Faults
//
//   - A task whose worker dies, freezes or is cut off goes to another after four
//     seconds. A worker that is told to stop hands its tasks back at once.
//   - A task that fails three times ends its run with the cause.
//   - A task that has outlived two workers runs alone on the next, so that it can
//     be told from its neighbours. If it outlives three more, its run ends.
//   - Whatever the broker loses (tasks, results, the plan, whole streams) the
//     coordinator puts back. While the broker is away, everyone waits and warns.
//   - In a crowd, workers show life only every five seconds, so an idle one may take
//     ten to notice that the broker has restarted. A task's lease is not stretched.
//   - The coordinator checkpoints about once a second. Running the same ID again
//     goes on from there, and displaces a coordinator that is still alive.
//
// # Sharing and storage
//
// A run keeps about two tasks open for each live slot, so memory does not grow with
// the number of tasks, and runs take turns on the workers. Plans, results and merged
// states may be of any size. A run that is done leaves only its status and merged
// state. Everything expires seven days after it was last written, unless
// [Client.Delete] removes it sooner.
//
// The package uses the subjects under "montevar.", the streams montevar_tasks and
// montevar_reports, the key-value bucket montevar_runs and the object store
// montevar_blobs.
package jobs
