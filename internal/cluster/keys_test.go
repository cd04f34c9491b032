package cluster

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nkeys"
)

func writeFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, data, 0o600))
	return path
}

// newCertificates makes an authority, and a certificate from it for a client or a broker on 127.0.0.1.
func newCertificates(t *testing.T) Credentials {
	issue := func(subject, issuer *x509.Certificate, issuerKey ed25519.PrivateKey) (string, ed25519.PrivateKey) {
		public, key, err := ed25519.GenerateKey(nil)
		must(t, err)
		if issuerKey == nil {
			issuerKey = key
		}
		subject.Subject, subject.NotAfter = pkix.Name{CommonName: rand.Text()}, time.Now().Add(time.Hour)
		der, err := x509.CreateCertificate(rand.Reader, subject, issuer, public, issuerKey)
		must(t, err)
		return writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})), key
	}
	authority := &x509.Certificate{IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}
	ca, caKey := issue(authority, authority, nil)
	cert, key := issue(&x509.Certificate{IPAddresses: []net.IP{{127, 0, 0, 1}}}, authority, caKey)
	der, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	return Credentials{CA: ca, Cert: cert, Key: writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}))}
}

type nkey struct {
	nkeys.KeyPair
	public string
	seed   []byte
}

func newNKey(t *testing.T, kind nkeys.PrefixByte) (k nkey) {
	var err error
	k.KeyPair, err = nkeys.CreatePair(kind)
	must(t, err)
	k.public, err = k.PublicKey()
	must(t, err)
	k.seed, err = k.Seed()
	must(t, err)
	return k
}
