package web

import (
	"cmp"
	"net/http"
	"regexp"
	"strings"
)

// keepPrefix makes the redirects of http.ServeMux relative. As they are, they
// lead out of the path under which a proxy serves the site.
func keepPrefix(mux *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mux.ServeHTTP(relocator{w, r}, r)
	})
}

type relocator struct {
	http.ResponseWriter
	request *http.Request
}

func (w relocator) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w relocator) WriteHeader(status int) {
	if to, absolute := strings.CutPrefix(w.Header().Get("Location"), "/"); absolute {
		depth := max(strings.Count(w.request.URL.EscapedPath(), "/")-1, 0)
		w.Header().Set("Location", cmp.Or(strings.Repeat("../", depth), "./")+to)
	}
	w.ResponseWriter.WriteHeader(status)
}

var plainPath = regexp.MustCompile(`^/[\w.~%/-]{0,200}$`)

// cookiePath keeps a cookie from the other sites of a proxy's host.
func cookiePath(r *http.Request) string {
	if prefix := r.Header.Get("X-Forwarded-Prefix"); plainPath.MatchString(prefix) {
		return cmp.Or(strings.TrimRight(prefix, "/"), "/")
	}
	if r.URL.Path == "/staff" {
		return "" // the browser then takes the page's own folder, whatever the proxy calls it
	}
	return "/"
}
