package cli

import "github.com/montevar/montevar/sim"

// WorkerChoices lists the values that the shell offers for WorkerFlags.
func WorkerChoices(_, flag string) []string {
	if flag == "kernel" {
		return sim.Kernels()
	}
	return nil
}
