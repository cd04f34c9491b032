package cluster

// Credentials are what a client shows, or what a broker demands.
type Credentials struct {
	Token, User, Password string
	NKey, Creds           string // files
	CA, Cert, Key         string // PEM files: whom to trust, and this side's certificate
}
