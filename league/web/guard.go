package web

import (
	"errors"
	"net/http"
	"net/netip"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/time/rate"
)

const (
	burstSeconds  = 10
	keptAddresses = 10000
)

// guard applies the rules that hold for every request.
func (s *server) guard(next http.Handler) http.Handler {
	sameSite := http.NewCrossOriginProtection()
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		header := w.Header()
		header.Set("Content-Security-Policy", policy+"; frame-ancestors 'none'")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "private, no-cache")
		switch {
		case !s.limiter.allow(r):
			header.Set("Retry-After", "1")
			return refusal{http.StatusTooManyRequests, errors.New("too many requests from your address; wait a moment")}
		case sameSite.Check(r) != nil:
			return refusal{http.StatusForbidden, errors.New("posts from other sites are refused")}
		case r.ContentLength > maxBody:
			return badRequest(&http.MaxBytesError{})
		}
		if token, offered := bearer(r); offered {
			if err := s.checkToken(r, token); err != nil {
				header.Set("WWW-Authenticate", "Bearer")
				return err
			}
		}
		r.Body = http.MaxBytesReader(w, r.Body, maxBody)
		next.ServeHTTP(w, r)
		return nil
	})
}

// origin returns the address that a request came from; in IPv6, where one
// machine has many, its network.
func origin(r *http.Request) netip.Prefix {
	remote, _ := netip.ParseAddrPort(r.RemoteAddr)
	address := remote.Addr().Unmap()
	network, _ := address.Prefix(min(address.BitLen(), 64))
	return network
}

// A limiter bounds the rate of requests from each origin.
type limiter struct {
	perSecond int // 0 is no limit
	buckets   *lru.Cache[netip.Prefix, *rate.Limiter]
}

func newLimiter(perSecond int) *limiter {
	buckets, _ := lru.New[netip.Prefix, *rate.Limiter](keptAddresses) // fails only for a size below 1
	return &limiter{perSecond, buckets}
}

func (l *limiter) bucket(r *http.Request) *rate.Limiter {
	bucket, ok := l.buckets.Get(origin(r))
	if !ok {
		bucket = rate.NewLimiter(rate.Limit(l.perSecond), burstSeconds*l.perSecond)
		l.buckets.Add(origin(r), bucket)
	}
	return bucket
}

func (l *limiter) allow(r *http.Request) bool { return l.perSecond == 0 || l.bucket(r).Allow() }

// penalise uses up one second's worth of the requests that r's origin may make.
func (l *limiter) penalise(r *http.Request) { l.bucket(r).ReserveN(time.Now(), l.perSecond) }
