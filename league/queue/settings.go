package queue

import (
	"errors"

	"agon/internal/hint"
)

// Settings are those of a server that may embed the broker. Embed them in the
// struct given to settings.Load.
type Settings struct {
	Token  string `envconfig:"AGON_TOKEN" desc:"the secret that staff and workers share"`
	Listen string `envconfig:"AGON_NATS_LISTEN" desc:"host:port of the embedded NATS server; unset starts none"`
	Cert   string `envconfig:"AGON_NATS_CERT" desc:"PEM certificate with which that server requires TLS"`
	Key    string `envconfig:"AGON_NATS_KEY" desc:"PEM private key of that certificate"`
}

// maxToken keeps a client's greeting within a NATS server's longest line.
const maxToken = 1024

func checkToken(token string) error {
	const advice = "give every machine the same secret, such as the output of: openssl rand -hex 32"
	switch {
	case token == "":
		return hint.With(errors.New("AGON_TOKEN is not set, and NATS always needs it"), advice)
	case len(token) > maxToken:
		return hint.With(errors.New("AGON_TOKEN is longer than 1024 bytes"), advice)
	}
	return nil
}
