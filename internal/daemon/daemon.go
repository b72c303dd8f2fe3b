// Package daemon is a server's side of running under systemd.
package daemon

import (
	"context"
	"log/slog"
	"os"
	"sync"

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
	return slog.New(slog.NewTextHandler(stderr(), &options))
}

// stderr is written under a lock, which shows the watchdog a log that is stuck.
var stderr = sync.OnceValue(func() *lockedLog {
	log := &lockedLog{}
	WatchLock("the log", log)
	return log
})

type lockedLog struct{ sync.Mutex }

func (l *lockedLog) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return os.Stderr.Write(p)
}

// Ready tells systemd that the server is listening. Until ctx is cancelled it
// feeds the watchdog, as long as all that is watched responds. It then reports
// that the server is stopping. Outside systemd it does nothing.
func Ready(ctx context.Context) {
	if notified, _ := systemd.SdNotify(false, systemd.SdNotifyReady); !notified {
		return
	}
	if limit, _ := systemd.SdWatchdogEnabled(false); limit > 0 {
		go feed(ctx, limit)
	}
	context.AfterFunc(ctx, func() { systemd.SdNotify(false, systemd.SdNotifyStopping) })
}
