package main

import (
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
)

type brokerCommand struct {
	Listen string `default:"127.0.0.1:4222" placeholder:"HOST:PORT" help:"Where clients connect; port 0 picks a free one. Beyond loopback it needs authentication."`
	Store  string `file:"store" placeholder:"DIR" help:"Folder for the queues. Default: a temporary one"`
	cli.MetricsFlag
	demandFlags `group:"What clients and peers must show:"`
	nodeFlags   `group:"A cluster of brokers:"`
}

type demandFlags struct {
	Token    cli.Secret `placeholder:"SECRET" help:"A token. Safer as MONTEVAR_TOKEN."`
	User     string     `placeholder:"NAME" help:"A user."`
	Password cli.Secret `placeholder:"SECRET" help:"That user's password. Safer as MONTEVAR_PASSWORD."`
	NKey     string     `name:"nkey" file:"" placeholder:"FILE" help:"A user's NKey: the public key, or the seed."`
	TLSCA    string     `name:"tls-ca" file:"" placeholder:"FILE" help:"Demand certificates from this authority."`
	TLSCert  string     `name:"tls-cert" file:"" placeholder:"FILE" help:"The broker's certificate, as PEM. Clients must then use TLS."`
	TLSKey   string     `name:"tls-key" file:"" placeholder:"FILE" help:"That certificate's key."`
	Insecure bool       `help:"Listen beyond loopback although nothing is demanded."`
}

type nodeFlags struct {
	Name          string   `placeholder:"NODE" help:"This broker's name, which must stay with its store."`
	ClusterListen string   `placeholder:"HOST:PORT" help:"Where the other brokers connect."`
	Peers         []string `placeholder:"HOST:PORT" help:"Their --cluster-listen addresses; this broker's own may be among them."`
}

func (*brokerCommand) Help() string {
	return `It prints its URL when it is ready, and runs until stopped.

Example, each line in a terminal of its own:

	coordinator broker
	worker --nats nats://127.0.0.1:4222
	coordinator simulate --config montevar.yaml --nats nats://127.0.0.1:4222`
}

func (c *brokerCommand) Run(ctx context.Context, env *cli.Env) error {
	broker, err := cluster.StartBroker(cluster.BrokerOptions{
		Listen: c.Listen, Store: c.Store, Insecure: c.Insecure, Metrics: c.Metrics, Log: env.Log,
		Name: c.Name, ClusterListen: c.ClusterListen, Peers: c.Peers,
		Demand: cluster.Credentials{
			Token: string(c.Token), User: c.User, Password: string(c.Password), NKey: c.NKey,
			CA: c.TLSCA, Cert: c.TLSCert, Key: c.TLSKey,
		},
	})
	if err != nil {
		return err
	}
	if c.Token != "" || c.User != "" || c.TLSCA != "" {
		env.NoEffect("the broker demands a login", "insecure")
	}
	fmt.Fprintln(env.Stdout, "Listening on", broker.URL())
	return broker.Serve(ctx)
}
