package web

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/http"
	"strings"
	"time"

	"agon/league/practice"
)

const (
	staffCookie   = "agon_staff"
	visitorCookie = "agon_visitor"
	staffTime     = 12 * time.Hour
	visitorTime   = 30 * 24 * time.Hour
)

func cookie(r *http.Request, name string) string {
	if c, err := r.Cookie(name); err == nil {
		return c.Value
	}
	return ""
}

// setCookie removes the cookie if life is negative.
func setCookie(w http.ResponseWriter, r *http.Request, name, value string, life time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name: name, Value: value, Path: cookiePath(r), MaxAge: int(life.Seconds()), HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: r.Header.Get("X-Forwarded-Proto") == "https",
	})
}

// visitor returns the secret in the visitor's cookie, or "" if there is none.
func visitor(r *http.Request) practice.Visitor {
	if secret := cookie(r, visitorCookie); len(secret) >= 16 && len(secret) <= 64 {
		return practice.Visitor(secret)
	}
	return ""
}

// ensureVisitor returns the visitor's secret, and sets a cookie with a new one if there is none.
func ensureVisitor(w http.ResponseWriter, r *http.Request) practice.Visitor {
	v := visitor(r)
	if v == "" {
		v = practice.Visitor(rand.Text())
	}
	setCookie(w, r, visitorCookie, string(v), visitorTime)
	return v
}

func bearer(r *http.Request) (token string, offered bool) {
	return strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
}

// staffCookieValue returns an expiry time and its signature. The token also opens
// NATS, so the cookie must not hold the token itself.
func staffCookieValue(token, until string) string {
	mac := hmac.New(sha256.New, []byte(token))
	mac.Write([]byte("staff until " + until))
	return until + "." + hex.EncodeToString(mac.Sum(nil))
}

func (s *server) isToken(token string) bool {
	offered, ours := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(s.Token))
	return s.Token != "" && hmac.Equal(offered[:], ours[:])
}

// checkToken refuses a wrong token, and limits the rate of further guesses.
func (s *server) checkToken(r *http.Request, token string) error {
	if s.isToken(token) {
		return nil
	}
	s.limiter.penalise(r)
	return refusal{http.StatusUnauthorized, errors.New("that is not the server's token")}
}

func (s *server) isStaff(r *http.Request) bool {
	if token, offered := bearer(r); offered {
		return s.isToken(token)
	}
	shown := cookie(r, staffCookie)
	until, _, _ := strings.Cut(shown, ".")
	end, err := time.Parse(time.RFC3339, until)
	return err == nil && time.Now().Before(end) && s.Token != "" && hmac.Equal([]byte(shown), []byte(staffCookieValue(s.Token, until)))
}

type staffPage struct {
	frame
	HasToken bool
	Problem  string
}

func (s *server) staffPage(w http.ResponseWriter, r *http.Request) error {
	return sendPage(w, r, http.StatusOK, &staffPage{frame: s.frame(r, "staff", "Staff"), HasToken: s.Token != ""})
}

// signIn takes the form with the token, or the one that signs out.
func (s *server) signIn(w http.ResponseWriter, r *http.Request) error {
	if err := r.ParseForm(); err != nil {
		return badRequest(err)
	}
	if r.PostForm.Has("leave") {
		setCookie(w, r, staffCookie, "", -time.Second)
		return redirect(w, "staff")
	}
	if err := s.checkToken(r, r.PostForm.Get("token")); err != nil {
		return sendPage(w, r, http.StatusForbidden, &staffPage{s.frame(r, "staff", "Staff"), s.Token != "", err.Error()})
	}
	setCookie(w, r, staffCookie, staffCookieValue(s.Token, time.Now().Add(staffTime).UTC().Format(time.RFC3339)), staffTime)
	return redirect(w, "staff")
}
