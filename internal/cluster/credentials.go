package cluster

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"strings"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/montevar/montevar/internal/data/bounded"
	"github.com/montevar/montevar/internal/diag"
)

// Credentials are what a client logs in with, or what a broker requires.
type Credentials struct {
	Token, User, Password string
	NKey, Creds           string // files
	CA, Cert, Key         string // PEM files: whom to trust, and this side's certificate
}

// method names the one way of logging in that is given, or none.
func (c Credentials) method(urls string) (string, error) {
	var given []string
	for _, m := range []struct {
		name string
		set  bool
	}{
		{"--token", c.Token != ""}, {"--user and --password", c.User != ""}, {"--nkey", c.NKey != ""},
		{"--creds", c.Creds != ""}, {"the login inside --nats", strings.Contains(urls, "@")},
	} {
		if m.set {
			given = append(given, m.name)
		}
	}
	switch {
	case (c.User == "") != (c.Password == ""):
		return "", errors.New("--user and --password go together; give both")
	case len(given) > 1:
		return "", fmt.Errorf("give %s or %s, not both; a variable or the config file may hold one", given[0], given[1])
	}
	return strings.Join(given, ""), nil
}

// clientOptions reads the files, so that a fault in one shows before any connection.
func (c Credentials) clientOptions(urls string) ([]nats.Option, error) {
	if _, err := c.method(urls); err != nil {
		return nil, err
	}
	options := []nats.Option{nats.Token(c.Token), nats.UserInfo(c.User, c.Password)}
	if c.NKey != "" {
		public, pair, err := readNKey(c.NKey)
		if err != nil {
			return nil, err
		}
		if pair == nil {
			return nil, errors.New("--nkey: the file holds a public key; a client needs the seed, which starts with SU")
		}
		options = append(options, nats.Nkey(public, pair.Sign))
	}
	if c.Creds != "" {
		if err := checkCreds(c.Creds); err != nil {
			return nil, err
		}
		options = append(options, nats.UserCredentials(c.Creds)) // read at each connection, so it can be renewed
	}
	config, err := c.tlsConfig()
	if config != nil {
		options = append(options, nats.Secure(config))
	}
	return options, err
}

// maxSecretBytes is many times a bundle of all public authorities.
const maxSecretBytes = 4 * bounded.MB

// readSecret keeps the path out of its error, as the secret itself may have been given for it.
func readSecret(flag, path string) ([]byte, error) {
	data, err := bounded.ReadFile(path, maxSecretBytes)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: the file cannot be read: %w", flag, failure.Err)
	}
	return data, err
}

// readNKey reads a user's seed, or a public key, for which pair is nil.
func readNKey(path string) (public string, pair nkeys.KeyPair, err error) {
	data, err := readSecret("--nkey", path)
	if err != nil {
		return "", nil, err
	}
	public = string(bytes.TrimSpace(data))
	if nkeys.IsValidPublicUserKey(public) {
		return public, nil, nil
	}
	if pair, err = nkeys.ParseDecoratedUserNKey(data); err != nil {
		return "", nil, errors.New("--nkey: the file holds no user's NKey; a seed starts with SU, and a public key with U")
	}
	public, err = pair.PublicKey()
	return public, pair, err
}

func checkCreds(path string) error {
	data, err := readSecret("--creds", path)
	if err != nil {
		return err
	}
	token, noToken := jwt.ParseDecoratedJWT(data)
	_, noClaims := jwt.DecodeUserClaims(token)
	_, noSeed := jwt.ParseDecoratedUserNKey(data)
	if cmp.Or(noToken, noClaims, noSeed) != nil {
		return errors.New("--creds: the file does not hold a user's JWT and seed; for a seed alone, use --nkey")
	}
	return nil
}

// tlsConfig is nil if no file of TLS is given.
func (c Credentials) tlsConfig() (*tls.Config, error) {
	if (c.Cert == "") != (c.Key == "") {
		return nil, errors.New("--tls-cert and --tls-key go together; give both")
	}
	if c.CA == "" && c.Cert == "" {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if c.CA != "" {
		authority, err := readSecret("--tls-ca", c.CA)
		if err != nil {
			return nil, err
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(authority) {
			return nil, errors.New("--tls-ca: the file holds no PEM certificate")
		}
	}
	if c.Cert != "" {
		cert, noCert := readSecret("--tls-cert", c.Cert)
		key, noKey := readSecret("--tls-key", c.Key)
		if err := cmp.Or(noCert, noKey); err != nil {
			return nil, err
		}
		pair, err := tls.X509KeyPair(cert, key)
		if err != nil {
			return nil, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

// refusal explains an error that another try cannot mend. For any other it returns nil.
func (c Credentials) refusal(urls string, err error) error {
	method, _ := c.method(urls)
	denied := errors.Is(err, nats.ErrAuthorization)
	unverified, _ := errors.AsType[*tls.CertificateVerificationError](err)
	op, _ := errors.AsType[*net.OpError](err)
	alerted := op != nil && op.Op == "remote error" // the broker broke off the handshake
	var why string
	switch {
	case denied && method == "":
		why = "the broker demands authorization; give --token, --user and --password, --nkey or --creds"
	case denied:
		why = "the broker refused authorization; check " + method
	case errors.Is(err, nats.ErrAuthExpired), errors.Is(err, nats.ErrAuthRevoked), errors.Is(err, nats.ErrAccountAuthExpired):
		why = "the broker says that the credentials have expired or are revoked; renew " + cmp.Or(method, "--tls-cert")
	case errors.Is(err, nats.ErrNkeysNotSupported):
		why = "the broker takes no NKey; leave out --nkey"
	case errors.Is(err, nats.ErrSecureConnWanted):
		why = "the broker offers no TLS; give it a certificate, or leave out --tls-ca, --tls-cert and tls://"
	case unverified != nil:
		why = fmt.Sprintf("the broker's certificate is not trusted (%v); check --tls-ca, and the host in --nats", unverified.Err)
	case alerted && c.Cert == "":
		why = fmt.Sprintf("the broker demands a client certificate (%v); give --tls-cert and --tls-key", op.Err)
	case alerted:
		why = fmt.Sprintf("the broker refused the client certificate (%v); --tls-cert must be in date, and from an authority that it trusts", op.Err)
	default:
		return nil
	}
	return diag.BadInput(errors.New(why))
}
