package web

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"agon/league/practice"
)

// The limits of the replies that are kept for the next visitor.
const (
	keptReplies  = 128
	maxKeptReply = 256 << 10
)

const (
	htmlType = "text/html; charset=utf-8"
	jsonType = "application/json"
)

// A reply is a whole answer. It is held compressed, so a slow reader costs little.
type reply struct {
	contentType string
	gzipped     []byte
	due         time.Time // until when it may be sent again
}

var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

func newReply(contentType string, write func(io.Writer) error) (reply, error) {
	var packed bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	err := errors.Join(write(w), w.Close())
	return reply{contentType: contentType, gzipped: packed.Bytes()}, err
}

func pageReply(p page) (reply, error) {
	return newReply(htmlType, func(w io.Writer) error { return render(w, p) })
}

func jsonReply[T any](value T) (reply, error) {
	return newReply(jsonType, func(w io.Writer) error { return json.NewEncoder(w).Encode(value) })
}

func (p reply) send(w http.ResponseWriter, r *http.Request, status int) {
	sum := sha256.Sum256(p.gzipped)
	tag := fmt.Sprintf(`W/"%x"`, sum[:12])
	w.Header().Set("Content-Type", p.contentType)
	w.Header().Set("ETag", tag)
	w.Header().Set("Vary", "Accept-Encoding")
	switch {
	case status == http.StatusOK && r.Method == http.MethodGet && r.Header.Get("If-None-Match") == tag:
		w.WriteHeader(http.StatusNotModified)
	case strings.Contains(r.Header.Get("Accept-Encoding"), "gzip"):
		w.Header().Set("Content-Encoding", "gzip")
		w.WriteHeader(status)
		w.Write(p.gzipped)
	default:
		w.WriteHeader(status)
		plain, _ := gzip.NewReader(bytes.NewReader(p.gzipped)) // we compressed it
		io.Copy(w, plain)
	}
}

func sendPage(w http.ResponseWriter, r *http.Request, status int, p page) error {
	answer, err := pageReply(p)
	if err == nil {
		answer.send(w, r, status)
	}
	return err
}

func sendJSON[T any](w http.ResponseWriter, status int, value T) error {
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(status)
	json.NewEncoder(w).Encode(value) // fails only if the visitor has left
	return nil
}

// redirect leads to a place relative to the request's, which http.Redirect
// would resolve without a proxy's prefix.
func redirect(w http.ResponseWriter, to string) error {
	w.Header().Set("Location", to)
	w.WriteHeader(http.StatusSeeOther)
	return nil
}

// sendTournament answers with what build makes of the tournament in the path.
// Replies are built one at a time, and those that were slow to build are shared.
func (s *server) sendTournament(w http.ResponseWriter, r *http.Request, g gate, build func(context.Context, *tournament) (reply, error)) error {
	ctx, cancel := context.WithTimeout(r.Context(), workTime)
	defer cancel()
	t, err := s.archive.find(ctx, r.PathValue("tournament"))
	if err != nil {
		return err
	}
	key := fmt.Sprint(s.isStaff(r), r.URL.RequestURI())
	var answer reply
	err = g.run(ctx, func() (err error) {
		began := time.Now()
		if answer, _ = s.replies.Get(key); began.Before(answer.due) {
			return nil
		}
		if answer, err = build(ctx, t); err == nil && len(answer.gzipped) <= maxKeptReply {
			answer.due = time.Now().Add(cacheFactor * time.Since(began))
			s.replies.Add(key, answer)
		}
		return err
	})
	if err == nil {
		answer.send(w, r, http.StatusOK)
	}
	return err
}

func (s *server) asset(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("file")
	data, err := files.ReadFile("assets/" + name)
	if err != nil {
		return notFound("file")
	}
	w.Header().Set("Content-Type", mime.TypeByExtension(path.Ext(name)))
	w.Header().Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(data)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
	return nil
}

// A notFound names the kind of thing that a request asked for and that does not exist.
type notFound string

func (n notFound) Error() string { return "there is no such " + string(n) }

// A refusal is an error whose text may be shown to the visitor.
type refusal struct {
	status int
	error
}

var errBusy = refusal{http.StatusServiceUnavailable, errors.New("the server is busy; try again in a moment")}

// badRequest gives an HTTP status to an error that a visitor's input caused.
func badRequest(err error) refusal {
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case tooLarge:
		return refusal{http.StatusRequestEntityTooLarge, fmt.Errorf("a request's body is at most %d bytes", maxBody)}
	case errors.Is(err, practice.ErrFull):
		return refusal{http.StatusTooManyRequests, err}
	case errors.Is(err, practice.ErrNotYours):
		return refusal{http.StatusForbidden, err}
	}
	return refusal{http.StatusBadRequest, err}
}

type errorPage struct {
	frame
	Status  int
	Message string
}

// refuse reports an error. One of our own may name files, so it goes to the log alone.
func (s *server) refuse(w http.ResponseWriter, r *http.Request, err error) {
	why, known := errors.AsType[refusal](err)
	_, missing := errors.AsType[notFound](err)
	switch {
	case known:
	case missing:
		why = refusal{http.StatusNotFound, err}
	case errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		why = errBusy
	default:
		s.Log.Error("cannot answer a request", "path", r.URL.Path, "cause", err)
		why = refusal{http.StatusInternalServerError, errors.New("the server failed; its log says why")}
	}
	if !strings.Contains(r.Header.Get("Accept"), "text/html") {
		sendJSON(w, why.status, map[string]string{"error": why.Error()})
		return
	}
	sendPage(w, r, why.status, &errorPage{s.frame(r, "error", http.StatusText(why.status)), why.status, why.Error()})
}
