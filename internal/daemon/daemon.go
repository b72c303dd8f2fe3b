// Package daemon is a server's side of running under systemd.
package daemon

import (
	"context"
	"log/slog"
	"os"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

// Logger returns the log that every server writes to stderr. It leaves the
// time out when the journal adds its own.
func Logger() *slog.Logger {
	var options slog.HandlerOptions
	if os.Getenv("JOURNAL_STREAM") != "" {
		options.ReplaceAttr = func(groups []string, a slog.Attr) slog.Attr {
			if a.Key == slog.TimeKey && len(groups) == 0 {
				return slog.Attr{}
			}
			return a
		}
	}
	return slog.New(slog.NewTextHandler(os.Stderr, &options))
}

// Ready tells systemd that the server is listening, feeds its watchdog until
// ctx is cancelled, and then reports that the server is stopping. Outside
// systemd it does nothing.
func Ready(ctx context.Context) {
	if notified, _ := systemd.SdNotify(false, systemd.SdNotifyReady); !notified {
		return
	}
	var feed <-chan time.Time
	if interval, _ := systemd.SdWatchdogEnabled(false); interval > 0 {
		feed = time.Tick(interval / 3)
	}
	go func() {
		for {
			select {
			case <-feed:
				systemd.SdNotify(false, systemd.SdNotifyWatchdog)
			case <-ctx.Done():
				systemd.SdNotify(false, systemd.SdNotifyStopping)
				return
			}
		}
	}()
}
