// Worker takes tasks from a NATS broker and computes them, until it is stopped.
package main

import (
	"context"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
)

const description = `Compute the tasks of montevar runs, until stopped. Start any number, before or during a run.

Examples:

	worker --nats nats://127.0.0.1:4222
	MONTEVAR_NATS=nats://127.0.0.1:4222 worker --slots 4`

type command struct {
	NATS string `name:"nats" required:"" placeholder:"URL" help:"The broker, such as nats://127.0.0.1:4222."`
	cli.WorkerFlags
	cli.MetricsFlag
	cli.ConnectionFlags `group:"Connection:"`
}

func (c *command) Run(ctx context.Context, env *cli.Env) error {
	options, err := c.WithWorker(c.ClusterOptions(env, c.NATS))
	if err != nil {
		return err
	}
	options.Metrics = c.Metrics
	return cluster.Work(ctx, options)
}

func main() {
	cli.Program{Name: "worker", Description: description, Grammar: &command{}, Choices: cli.WorkerChoices, LogLevel: "info"}.Main()
}
