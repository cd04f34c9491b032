package cli

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

// A Secret is a flag's token or password. It may start with a dash.
type Secret string

// UnmarshalText reads the flag.
func (s *Secret) UnmarshalText(text []byte) error {
	*s = Secret(text)
	return nil
}

var urlLogin = regexp.MustCompile(`://\S*@`)

// withoutLogins is for errors that quote a URL which was given in the wrong place.
func withoutLogins(message string) string { return urlLogin.ReplaceAllString(message, "://***@") }

var secretWord = regexp.MustCompile(`^--(token|password)|@`)

// withoutStrayWord keeps the parser from quoting what may be part of a secret that the shell split.
func withoutStrayWord(err error, args []string) error {
	if strings.HasPrefix(err.Error(), "unexpected argument") && slices.ContainsFunc(args, secretWord.MatchString) {
		return errors.New("unexpected argument, not shown as it may be a secret; check the command, the flags and the quotes")
	}
	return err
}
