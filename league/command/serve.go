package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"

	"github.com/coreos/go-systemd/v22/activation"
	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"agon/internal/cli"
	"agon/internal/daemon"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/league/practice"
	"agon/league/queue"
	"agon/league/store"
	"agon/league/web"
)

type serveSettings struct {
	HTTP    address `envconfig:"AGON_HTTP_LISTEN" default:"127.0.0.1:8080" desc:"host:port of the web pages, unless systemd passes a socket"`
	Reversi address `envconfig:"AGON_REVERSI_LISTEN" default:"127.0.0.1:1357" desc:"host:port of the Reversi practice server"`
	Dice    address `envconfig:"AGON_DICE_LISTEN" default:"127.0.0.1:9001" desc:"host:port of the Dice practice server"`
	queue.Settings
	web.Limits
	practice.Options
}

// An address is a host:port to listen on.
type address string

func (a *address) Set(s string) error {
	var port settings.Port
	if _, number, err := net.SplitHostPort(s); err != nil || port.Set(number) != nil {
		return errors.New("not a host:port such as 127.0.0.1:8080")
	}
	*a = address(s)
	return nil
}

func (a address) listen(variable string) (*net.TCPListener, error) {
	listener, err := tcp.Listen(string(a))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", variable, err)
	}
	return listener, nil
}

func serveCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Serve the web pages and the practice servers",
		Long: "Serves the tournaments' pages, the Reversi and Dice practice servers and, if asked, the workers' queue, until it is stopped.\n" +
			settings.Help(append(settings.Describe[globals](), settings.Describe[serveSettings]()...)) + "\nSee also: man agon-serve",
		Args: arguments(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			s, err := settings.Load[serveSettings]()
			if err := cmp.Or(err, s.Options.Check(), s.CheckEmbed()); err != nil {
				return cli.WithStatus(err, statusSettings)
			}
			return s.serve(cmd.Context(), g.DB)
		},
	}
}

func (s serveSettings) serve(ctx context.Context, path string) error {
	// Keeps the token in our memory from other processes of the same user.
	unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0)
	pages, games, err := s.listen()
	if err != nil {
		return err
	}
	db, err := store.Create(path)
	if err != nil {
		return err
	}
	defer db.Close()
	log := daemon.Logger()
	stopBroker, err := queue.Embed(ctx, s.Settings, filepath.Dir(path), log)
	if err != nil {
		return err
	}
	defer stopBroker()

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	servers, err := practice.Start(ctx, s.Options, games, db, log)
	if err != nil {
		return err
	}
	if err := practice.CheckBot(); err != nil {
		log.Warn("our bot cannot take a seat", "cause", err)
	}
	log.Info("listening", "service", "reversi", "address", games.Reversi.Addr())
	log.Info("listening", "service", "dice", "address", games.Dice.Addr())
	log.Info("listening", "service", "web", "address", pages.Addr(), "url", "http://"+pages.Addr().String()+"/")
	defer daemon.Watch("the database", func() { db.Bots(0) })()
	defer daemon.Watch("the practice games", func() { servers.Stats() })()
	daemon.Ready(ctx)
	err = web.Site{Limits: s.Limits, Token: s.Token, DB: db, Practice: servers, Log: log}.Serve(ctx, pages)
	stop()
	servers.Wait()
	return err
}

// listen opens the ports. After an error the program ends, which closes them.
func (s serveSettings) listen() (pages net.Listener, games practice.Listeners, err error) {
	switch passed, _ := activation.Listeners(); {
	case len(passed) == 1 && passed[0] != nil:
		pages = passed[0]
	case len(passed) > 0:
		err = errors.New("systemd must pass one socket, and it must be a ListenStream")
	default:
		pages, err = s.HTTP.listen("AGON_HTTP_LISTEN")
	}
	if err == nil {
		games.Reversi, err = s.Reversi.listen("AGON_REVERSI_LISTEN")
	}
	if err == nil {
		games.Dice, err = s.Dice.listen("AGON_DICE_LISTEN")
	}
	return pages, games, err
}
