package cluster

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

// wantRefusal expects bad input, with the words wanted and no secret.
func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if said := fmt.Sprint(err); !IsBadInput(err) || !strings.Contains(said, want) || strings.Contains(said, "sesame") {
		t.Errorf("got %v, want a refusal with %q", err, want)
	}
}

func TestBrokerAdmitsOnlyWhatItDemands(t *testing.T) {
	t.Parallel()
	user, stranger := newNKey(t, nkeys.PrefixByteUser), newNKey(t, nkeys.PrefixByteUser)
	seed, ours, theirs := Credentials{NKey: writeFile(t, user.seed)}, newCertificates(t), newCertificates(t)
	token, password := Credentials{Token: "sesame"}, Credentials{User: "me", Password: "sesame"}
	type client struct {
		login string // inside the URL
		Credentials
		refusal string
	}
	for name, c := range map[string]struct {
		demand  Credentials
		clients []client
	}{
		"token": {token, []client{
			{"", token, ""}, {"sesame@", Credentials{}, ""},
			{"", Credentials{}, "give --token"}, {"", Credentials{Token: "sesame2"}, "check --token"},
			{"sesame2@", Credentials{}, "inside --nats"}, {"", Credentials{Token: "sesame", CA: ours.CA}, "offers no TLS"},
		}},
		"password": {password, []client{
			{"", password, ""}, {"me:sesame@", Credentials{}, ""}, {"", token, "check --token"},
			{"", Credentials{User: "me", Password: "sesame2"}, "--password"}, {"me:sesame2@", Credentials{}, "inside --nats"},
		}},
		"seed": {seed, []client{{"", seed, ""}, {"", Credentials{}, "--nkey"}}},
		"public key": {Credentials{NKey: writeFile(t, []byte(user.public+"\n"))}, []client{
			{"", seed, ""}, {"", Credentials{NKey: writeFile(t, stranger.seed)}, "check --nkey"},
		}},
		"TLS": {Credentials{Token: "sesame", Cert: ours.Cert, Key: ours.Key}, []client{
			{"", Credentials{Token: "sesame", CA: ours.CA}, ""}, {"", Credentials{CA: ours.CA}, "give --token"},
			{"", token, "check --tls-ca"}, {"", Credentials{Token: "sesame", CA: theirs.CA}, "check --tls-ca"},
		}},
		"certificates": {ours, []client{
			{"", ours, ""}, {"", Credentials{CA: ours.CA}, "give --tls-cert"},
			{"", Credentials{CA: ours.CA, Cert: theirs.Cert, Key: theirs.Key}, "refused the client certificate"},
		}},
	} {
		for _, metrics := range []string{"", "127.0.0.1:0"} { // metrics add a login of the broker's own
			t.Run(name, func(t *testing.T) {
				log, w := watchLog("")
				b, err := StartBroker(BrokerOptions{Listen: "127.0.0.1:0", Demand: c.demand, Metrics: metrics, Log: log})
				must(t, err)
				for _, client := range c.clients {
					url := strings.Replace(b.URL(), "//", "//"+client.login, 1)
					link, err := Open(withPatience(t), Options{URL: url, Credentials: client.Credentials, Log: log})
					if err == nil {
						must(t, link.Close())
					}
					if client.refusal != "" {
						wantRefusal(t, err, client.refusal)
					} else if err != nil {
						t.Errorf("%+v: %v", client, err)
					}
				}
				must(t, b.Close())
				if said := w.String(); said == "" || strings.Contains(said, "sesame") || strings.Contains(said, string(user.seed)) {
					t.Errorf("logged %s", said)
				}
			})
		}
	}
}

func TestBadCredentialsAreRefusedBeforeConnecting(t *testing.T) {
	junk, certs := writeFile(t, []byte("sesame")), newCertificates(t)
	for want, c := range map[string]Credentials{
		"--user and --password go":          {Password: "sesame"},
		"--token or --nkey, not both":       {Token: "sesame", NKey: junk},
		"--nkey: the file cannot be read":   {NKey: "sesame"},
		"--nkey: the file holds no":         {NKey: junk},
		"a client needs the seed":           {NKey: writeFile(t, []byte(newNKey(t, nkeys.PrefixByteUser).public))},
		"--creds: the file does not":        {Creds: junk},
		"--tls-ca: the file holds no":       {CA: junk},
		"--tls-cert and --tls-key go":       {Cert: certs.Cert},
		"--tls-key: the file cannot be":     {Cert: certs.Cert, Key: "sesame"},
		"private key does not match public": {Cert: certs.Cert, Key: newCertificates(t).Key},
	} {
		wantRefusal(t, Options{URL: "127.0.0.1:1", Credentials: c}.Check(), want)
	}
}

// Nothing listens here: the options are only checked.
func TestOnlyAGuardedPortLeavesLoopback(t *testing.T) {
	certs, user := newCertificates(t), newNKey(t, nkeys.PrefixByteUser)
	for _, c := range []struct {
		BrokerOptions
		clients, routes bool
	}{
		{BrokerOptions{}, false, false},
		{BrokerOptions{Demand: Credentials{Cert: certs.Cert, Key: certs.Key}}, false, false},
		{BrokerOptions{Demand: Credentials{NKey: writeFile(t, []byte(user.public))}}, true, false},
		{BrokerOptions{Demand: Credentials{NKey: writeFile(t, user.seed)}}, true, true},
		{BrokerOptions{Demand: Credentials{Token: "sesame"}}, true, true},
		{BrokerOptions{Demand: Credentials{User: "me", Password: "sesame"}}, true, true},
		{BrokerOptions{Demand: certs}, true, true},
		{BrokerOptions{Insecure: true}, true, true},
	} {
		for _, address := range []string{":4222", "0.0.0.0:4222", "[::]:4222", "broker.invalid:4222"} {
			alone, node := c.BrokerOptions, c.BrokerOptions
			alone.Listen = address
			node.Name, node.ClusterListen, node.Peers = "a", address, []string{"127.0.0.1:1"}
			for o, allowed := range map[*BrokerOptions]bool{&alone: c.clients, &node: c.routes} {
				if _, err := o.serverOptions(); (err == nil) != allowed || err != nil && !strings.Contains(err.Error(), "--insecure") {
					t.Errorf("%+v gave %v", o, err)
				}
			}
		}
	}
}

// startStock runs a nats-server that knows nothing of montevar, from a config file.
func startStock(t *testing.T, config string) (url string) {
	o, err := server.ProcessConfigFile(writeFile(t, []byte("listen: \"127.0.0.1:-1\"\n"+config)))
	must(t, err)
	o.NoSigs = true
	s, err := server.NewServer(o)
	must(t, err)
	s.Start()
	t.Cleanup(func() {
		s.Shutdown()
		s.WaitForShutdown()
	})
	return s.ClientURL()
}

func jetStream(t *testing.T) string { return fmt.Sprintf("jetstream { store_dir: %q }\n", t.TempDir()) }

func simulateOn(t *testing.T, o Options) {
	plan := newPlan(t, 2000, 1)
	startWorker(t, o)
	tally, _, err := open(t, o).Simulate(withPatience(t), plan, RunOptions{TaskPaths: 500})
	must(t, err)
	checker(t, plan)(t, tally)
}

func TestStockServer(t *testing.T) {
	t.Parallel()
	url := startStock(t, jetStream(t))
	wantRefusal(t, Work(withPatience(t), Options{URL: url, Replicas: 3}), "--replicas 3 needs a cluster") // before there are streams
	simulateOn(t, Options{URL: url})
	wantRefusal(t, Work(withPatience(t), Options{URL: url, Replicas: 3}), "--replicas 3 needs a cluster")
	wantRefusal(t, Work(withPatience(t), Options{URL: startStock(t, "")}), "no JetStream")
}

func TestCredentialsFileInOperatorMode(t *testing.T) {
	t.Parallel()
	operator := newNKey(t, nkeys.PrefixByteOperator)
	system, account := newNKey(t, nkeys.PrefixByteAccount), newNKey(t, nkeys.PrefixByteAccount)
	sign := func(claims jwt.Claims, by nkey) string {
		token, err := claims.Encode(by.KeyPair)
		must(t, err)
		return token
	}
	userOf := func(account nkey) Credentials {
		user := newNKey(t, nkeys.PrefixByteUser)
		data, err := jwt.FormatUserConfig(sign(jwt.NewUserClaims(user.public), account), user.seed)
		must(t, err)
		return Credentials{Creds: writeFile(t, data)}
	}
	claims := jwt.NewAccountClaims(account.public)
	claims.Limits.DiskStorage, claims.Limits.Streams, claims.Limits.Consumer = jwt.NoLimit, jwt.NoLimit, jwt.NoLimit
	url := startStock(t, jetStream(t)+fmt.Sprintf("operator: %q\nsystem_account: %q\nresolver: MEMORY\nresolver_preload { %s: %q, %s: %q }",
		sign(jwt.NewOperatorClaims(operator.public), operator), system.public,
		system.public, sign(jwt.NewAccountClaims(system.public), operator), account.public, sign(claims, operator)))

	simulateOn(t, Options{URL: url, Credentials: userOf(account)})
	wantRefusal(t, Work(withPatience(t), Options{URL: url, Credentials: userOf(newNKey(t, nkeys.PrefixByteAccount))}), "check --creds")
	wantRefusal(t, Work(withPatience(t), Options{URL: url}), "--creds")
}
