package queue

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/nats-io/nats.go"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
)

// Settings are those of a server that may embed the broker. Embed them in the
// struct given to settings.Load.
type Settings struct {
	Token  string `envconfig:"AGON_TOKEN" desc:"the secret that staff and workers share"`
	Listen string `envconfig:"AGON_NATS_LISTEN" desc:"host:port of the embedded NATS server; unset starts none"`
	Cert   string `envconfig:"AGON_NATS_CERT" desc:"PEM certificate with which that server requires TLS"`
	Key    string `envconfig:"AGON_NATS_KEY" desc:"PEM private key of that certificate"`
}

// An Access is what a venue or a worker needs to reach the broker. Embed it in
// the struct given to settings.Load.
type Access struct {
	URL   string `envconfig:"AGON_NATS_URL" default:"nats://127.0.0.1:4222" desc:"the NATS server, or a cluster's servers with commas between"`
	Token string `envconfig:"AGON_TOKEN" desc:"the secret that the NATS server asks for"`
	CA    string `envconfig:"AGON_NATS_CA" desc:"PEM certificate to trust for TLS, which is then required"`
}

// Check reports what is wrong with the settings in themselves.
func (a Access) Check() error {
	if strings.Contains(a.URL, "@") {
		return hint.With(errors.New("the NATS URL holds a secret, which other users could read"), "put the token in AGON_TOKEN")
	}
	for server := range strings.SplitSeq(a.URL, ",") {
		if server = strings.TrimSpace(server); !strings.Contains(server, "://") {
			server = "nats://" + server
		}
		var port settings.Port
		parsed, err := url.Parse(server)
		if err != nil || parsed.Hostname() == "" || parsed.Scheme != "nats" && parsed.Scheme != "tls" || port.Set(cmp.Or(parsed.Port(), "0")) != nil {
			return hint.With(fmt.Errorf("%s is not a NATS URL", text.Excerpt(a.URL)), "AGON_NATS_URL and --nats take nats://HOST:PORT or tls://HOST:PORT")
		}
	}
	if a.CA != "" {
		if err := nats.RootCAs(a.CA)(&nats.Options{}); err != nil {
			return fmt.Errorf("AGON_NATS_CA: %w", err)
		}
	}
	return checkToken(a.Token)
}

// maxToken keeps a client's greeting within a NATS server's longest line.
const maxToken = 1024

func checkToken(token string) error {
	const advice = "give every machine the same secret, such as the output of: openssl rand -hex 32"
	switch {
	case token == "":
		return hint.With(errors.New("AGON_TOKEN is not set, and NATS always needs it"),
			advice+"\nin a lab that follows deployment.md, staff run: export AGON_TOKEN=$(cat /var/lib/agon/token)")
	case len(token) > maxToken:
		return hint.With(errors.New("AGON_TOKEN is longer than 1024 bytes"), advice)
	}
	return nil
}
