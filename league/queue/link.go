package queue

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"agon/internal/hint"
)

// ErrRefused is in the chain of every failure to connect that trying again
// cannot fix, such as a wrong token.
var ErrRefused = errors.New("refused")

const (
	// askTime bounds one request.
	askTime = 5 * time.Second
	// retryTime separates attempts to use a broker that is failing.
	retryTime = 500 * time.Millisecond
)

// A link is a connection to the broker, which reconnects by itself.
type link struct {
	conn *nats.Conn
	js   jetstream.JetStream
	// life ends, with the cause, when the connection has ended for good.
	life context.Context
}

// dial connects once. From then on, changed is called with the cause when
// the connection is lost, and with nil when it returns.
func (a Access) dial(ctx context.Context, name string, changed func(lost error)) (*link, error) {
	if err := a.Check(); err != nil {
		return nil, err
	}
	life, end := context.WithCancelCause(context.Background())
	options := []nats.Option{
		nats.Name(name), nats.Token(a.Token), nats.Timeout(connectTime),
		nats.MaxReconnects(-1), nats.ReconnectWait(retryTime), nats.PingInterval(askTime),
		nats.FlusherTimeout(connectTime),
		nats.ReconnectBufSize(-1), // a stale acknowledgement must not wait for a new broker
		nats.NoCallbacksAfterClientClose(),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // the calls that fail will tell
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				changed(err)
			}
		}),
		nats.ReconnectHandler(func(conn *nats.Conn) {
			if err := a.checkAuth(conn); err != nil {
				end(err)
			} else {
				changed(nil)
			}
		}),
		nats.ClosedHandler(func(conn *nats.Conn) { end(a.explain(conn.LastError())) }),
	}
	if a.CA != "" {
		options = append(options, nats.RootCAs(a.CA))
	}
	conn, err := a.connect(ctx, options)
	if err != nil {
		end(err)
		return nil, err
	}
	js, err := jetstream.New(conn, jetstream.WithPublishAsyncTimeout(askTime))
	return &link{conn, js, life}, err
}

// connect is nats.Connect, but does not wait once ctx is cancelled.
func (a Access) connect(ctx context.Context, options []nats.Option) (*nats.Conn, error) {
	var conn *nats.Conn
	done := make(chan error)
	go func() {
		var err error
		if conn, err = nats.Connect(a.URL, options...); err != nil {
			err = a.explain(err)
		} else if err = a.checkAuth(conn); err != nil {
			conn.Close()
		}
		select {
		case done <- err:
		case <-ctx.Done():
			conn.Close()
		}
	}()
	select {
	case err := <-done:
		return conn, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// checkAuth refuses a broker on which anybody could send programs to run.
func (a Access) checkAuth(conn *nats.Conn) error {
	if conn.AuthRequired() {
		return nil
	}
	return hint.With(fmt.Errorf("the NATS server at %s is %w: it asks for no token", a.URL, ErrRefused),
		"workers run what it sends, so set authorization { token: ... } in its configuration")
}

// lacksAuth reports whether the link has come back to a broker that
// checkAuth refuses, and is about to end for that.
func (l *link) lacksAuth() bool { return !l.conn.AuthRequired() }

func (a Access) explain(err error) error {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, nats.ErrAuthorization):
		return hint.With(fmt.Errorf("the NATS server at %s %w the token", a.URL, ErrRefused), "set AGON_TOKEN to the server's own")
	case untrusted, errors.Is(err, nats.ErrSecureConnWanted):
		return hint.With(fmt.Errorf("the NATS server at %s is %w: %w", a.URL, ErrRefused, err),
			"the server needs a certificate for the name in the URL, and AGON_NATS_CA names that certificate or its issuer")
	}
	return hint.With(fmt.Errorf("cannot reach the NATS server at %s: %w", a.URL, err),
		"agon serve starts one when AGON_NATS_LISTEN is set")
}

// ask sends a request. With an error the answer is empty.
func (l *link) ask(ctx context.Context, subject string, body []byte) (answer, error) {
	ctx, cancel := context.WithTimeout(ctx, askTime)
	defer cancel()
	reply, err := l.conn.RequestWithContext(ctx, subject, body)
	if err != nil {
		return "", err
	}
	return answer(reply.Data), nil
}

// close sends what is buffered, if the broker is there to take it.
func (l *link) close() {
	if l.conn.IsConnected() {
		l.conn.FlushTimeout(time.Second)
	}
	l.conn.Close()
}

// pause waits, and reports whether ctx is still live.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}
