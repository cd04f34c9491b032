package cli

import "github.com/montevar/montevar/internal/cluster"

// ConnectionFlags go with --nats.
type ConnectionFlags struct {
	Token    Secret `placeholder:"SECRET" help:"The broker's token. Safer as MONTEVAR_TOKEN."`
	User     string `placeholder:"NAME" help:"A user of the broker."`
	Password Secret `placeholder:"SECRET" help:"That user's password. Safer as MONTEVAR_PASSWORD."`
	NKey     string `name:"nkey" file:"" placeholder:"FILE" help:"A user's NKey seed."`
	Creds    string `file:"" placeholder:"FILE" help:"A NATS credentials file."`
	TLSCA    string `name:"tls-ca" file:"" placeholder:"FILE" help:"Insist on TLS, and trust this authority. Default: the system's"`
	TLSCert  string `name:"tls-cert" file:"" placeholder:"FILE" help:"A client certificate, as PEM."`
	TLSKey   string `name:"tls-key" file:"" placeholder:"FILE" help:"That certificate's key."`
	Replicas Count  `placeholder:"N" help:"Keep every stream on at least this many brokers. Default: 1, or as the streams have"`
}

// ClusterOptions are for the broker at url.
func (f ConnectionFlags) ClusterOptions(env *Env, url string) cluster.Options {
	return cluster.Options{URL: url, Replicas: int(f.Replicas), Log: env.Log, Credentials: cluster.Credentials{
		Token: string(f.Token), User: f.User, Password: string(f.Password), NKey: f.NKey, Creds: f.Creds,
		CA: f.TLSCA, Cert: f.TLSCert, Key: f.TLSKey,
	}}
}

// MetricsFlag is for the commands that run long.
type MetricsFlag struct {
	Metrics string `placeholder:"HOST:PORT" help:"Serve /metrics, /healthz and /readyz at this address."`
}
