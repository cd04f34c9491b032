package main

import (
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
)

type brokerCommand struct {
	Listen string `default:"127.0.0.1:4222" placeholder:"HOST:PORT" help:"A loopback address; port 0 picks a free one."`
	Store  string `file:"" placeholder:"DIR" help:"Folder for the queues. Default: a temporary one"`
}

func (*brokerCommand) Help() string {
	return `It prints its URL when it is ready, and runs until stopped.

Example, each line in a terminal of its own:

	coordinator broker
	worker --nats nats://127.0.0.1:4222
	coordinator simulate --config montevar.yaml --nats nats://127.0.0.1:4222`
}

func (c *brokerCommand) Run(ctx context.Context, env *cli.Env) error {
	broker, err := cluster.StartBroker(cluster.BrokerOptions{Listen: c.Listen, Store: c.Store, Log: env.Log})
	if err != nil {
		return err
	}
	fmt.Fprintln(env.Stdout, "Listening on", broker.URL())
	<-ctx.Done()
	return broker.Close()
}
