package queue

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
)

// Embed starts a NATS server in this process, with its files in the folder
// "nats" of stateDir, and returns once that accepts connections. It does
// nothing if s.Listen is empty. ctx bounds the start alone: the caller must
// call stop.
func Embed(ctx context.Context, s Settings, stateDir string, log *slog.Logger) (stop func(), err error) {
	if s.Listen == "" {
		return func() {}, nil
	}
	options, err := s.serverOptions()
	if err != nil {
		return nil, err
	}
	options.StoreDir = filepath.Join(stateDir, "nats")
	broker, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("cannot start the NATS server: %w", err)
	}
	stop = func() {
		broker.Shutdown()
		broker.WaitForShutdown()
	}
	starting, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	broker.SetLogger(brokerLog{log, fail}, false, false)
	broker.Start()
	for starting.Err() == nil && !broker.ReadyForConnections(50*time.Millisecond) {
	}
	if starting.Err() != nil {
		stop()
		return nil, fmt.Errorf("AGON_NATS_LISTEN=%s: %w", s.Listen, context.Cause(starting))
	}
	address := broker.Addr().(*net.TCPAddr)
	log.Info("listening", "service", "nats", "address", address, "tls", options.TLSConfig != nil)
	if options.TLSConfig == nil && !address.IP.IsLoopback() {
		log.Warn("the token and the bots cross the network in clear: set AGON_NATS_CERT and AGON_NATS_KEY")
	}
	return stop, nil
}

func (s Settings) serverOptions() (*server.Options, error) {
	var port settings.Port
	host, number, err := net.SplitHostPort(s.Listen)
	if err != nil || port.Set(number) != nil {
		return nil, fmt.Errorf("AGON_NATS_LISTEN=%s: not a host:port such as 127.0.0.1:4222", text.Excerpt(s.Listen))
	}
	if err := checkToken(s.Token); err != nil {
		return nil, err
	}
	options := &server.Options{
		Host:          host,
		Port:          cmp.Or(int(port), server.RANDOM_PORT),
		Authorization: s.Token,
		AuthTimeout:   connectTime.Seconds(),
		JetStream:     true,
		NoSigs:        true,
	}
	if s.Cert == "" && s.Key == "" {
		return options, nil
	}
	certificate, err := tls.LoadX509KeyPair(s.Cert, s.Key)
	if err != nil {
		return nil, hint.With(fmt.Errorf("AGON_NATS_CERT and AGON_NATS_KEY: %w", err), "set both, to PEM files that this user can read")
	}
	options.TLSConfig = &tls.Config{Certificates: []tls.Certificate{certificate}}
	options.TLSTimeout = connectTime.Seconds()
	return options, nil
}

// connectTime is allowed for opening a connection, on either side.
const connectTime = 10 * time.Second

// brokerLog passes on the server's warnings and errors.
type brokerLog struct {
	log  *slog.Logger
	fail context.CancelCauseFunc
}

func (brokerLog) Noticef(string, ...any) {}
func (brokerLog) Debugf(string, ...any)  {}
func (brokerLog) Tracef(string, ...any)  {}

func (b brokerLog) Warnf(format string, v ...any) {
	b.log.Warn(fmt.Sprintf(format, v...), "service", "nats")
}

func (b brokerLog) Errorf(format string, v ...any) {
	b.log.Error(fmt.Sprintf(format, v...), "service", "nats")
}

func (b brokerLog) Fatalf(format string, v ...any) {
	b.Errorf(format, v...)
	b.fail(fmt.Errorf(format, v...))
}

// CheckEmbed returns the error with which Embed would refuse the settings.
func (s Settings) CheckEmbed() (err error) {
	if s.Listen != "" {
		_, err = s.serverOptions()
	}
	return err
}
