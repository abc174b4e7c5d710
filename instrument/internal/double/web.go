package double

import (
	"bytes"
	"io"
	"net"
	"net/http"
	"strings"
	"time"
)

// ListenHTTP serves a handler on a port of the loopback interface; 0 is any that
// is free. A tap sees "METHOD PATH BODY" as the request, and the answer's body as
// the reply. When it writes nothing, the client is left waiting.
func ListenHTTP(port int, handler http.Handler) (*Host, error) {
	host, err := listen(port)
	if err != nil {
		return nil, err
	}
	server := &http.Server{
		ReadHeaderTimeout: time.Minute,
		ConnState:         host.track,
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			host.answerHTTP(w, r, handler)
		}),
	}
	// Serve ends, with an error, when Close closes the listener.
	host.running.Go(func() { _ = server.Serve(host.listener) })
	return host, nil
}

func (h *Host) track(socket net.Conn, state http.ConnState) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case state == http.StateClosed:
		delete(h.cables, socket)
	case h.isClosed():
		socket.Close()
	default:
		h.cables[socket] = true
	}
}

// heldAnswer keeps an answer back until the tap has seen it.
type heldAnswer struct {
	http.ResponseWriter
	status int
	body   bytes.Buffer
}

func (a *heldAnswer) WriteHeader(status int)         { a.status = status }
func (a *heldAnswer) Write(data []byte) (int, error) { return a.body.Write(data) }

func (h *Host) answerHTTP(w http.ResponseWriter, r *http.Request, handler http.Handler) {
	const longestRequest = 1 << 16
	body, _ := io.ReadAll(io.LimitReader(r.Body, longestRequest))
	r.Body = io.NopCloser(bytes.NewReader(body))
	answer := &heldAnswer{ResponseWriter: w, status: http.StatusOK}
	handler.ServeHTTP(answer, r)
	var cable bytes.Buffer
	h.pass(strings.TrimSpace(r.Method+" "+r.URL.Path+" "+string(body)), answer.body.String(), &cable)
	if cable.Len() == 0 {
		<-r.Context().Done()
		return
	}
	w.WriteHeader(answer.status)
	_, _ = cable.WriteTo(w)
}
