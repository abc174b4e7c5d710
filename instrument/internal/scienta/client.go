package scienta

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/wire"
)

// mostReplyBytes has room for a spectrum that comes inline.
const mostReplyBytes = 32 << 20

// client makes requests of the computer that the user named, and of no other:
// it follows no redirect, uses no proxy, and takes only a port and a path from
// any address that a server gives.
type client struct {
	// manager is the HOST:PORT that the user named.
	manager string
	timeout time.Duration
	web     *http.Client
	trace   *wire.Trace
	lastID  *int
}

func newClient(manager string, timeout time.Duration, trace *wire.Trace) *client {
	return &client{manager: manager, timeout: timeout, trace: trace, lastID: new(int), web: &http.Client{
		// A new connection each time, since a POST that meets a stale one cannot be repeated.
		Transport:     &http.Transport{DisableKeepAlives: true, DisableCompression: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// onManager is a path on the port that the user named.
func (c *client) onManager(path string) *url.URL {
	return &url.URL{Scheme: "http", Host: c.manager, Path: path}
}

// onPortOf is a path on the named computer, at the port of a server's address.
func (c *client) onPortOf(address *url.URL, path string) *url.URL {
	host, port, _ := net.SplitHostPort(c.manager)
	return &url.URL{Scheme: "http", Host: net.JoinHostPort(host, cmp.Or(address.Port(), port)), Path: path}
}

// refusal is a JSON-RPC error. No list of its codes is known, so it is shown whole.
type refusal struct {
	method string
	detail json.RawMessage
}

func (r *refusal) Error() string {
	const mostBytes = 600
	var compact bytes.Buffer
	_ = json.Compact(&compact, r.detail) // it was decoded, so it is sound
	compact.Truncate(min(compact.Len(), mostBytes))
	return fmt.Sprintf("PEAK refused %s: %s", r.method, instrument.Printable(compact.String()))
}

func refused(err error) bool { return errors.As(err, new(*refusal)) }

// statusError is an HTTP answer other than 200.
type statusError struct {
	what   string
	status int
}

func (e statusError) Error() string {
	return fmt.Sprintf("PEAK answered %s with HTTP status %d", e.what, e.status)
}

// errUnreached means that no connection was made, so nothing was sent.
var errUnreached = errors.New("nothing answers")

// exchange sends a request and hands the body of a good answer to read.
func (c *client) exchange(
	ctx context.Context, what string, to *url.URL, body []byte, read func(io.Reader) error,
) error {
	limited, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	method := http.MethodPost
	if body == nil {
		method = http.MethodGet
	}
	request, err := http.NewRequestWithContext(limited, method, to.String(), bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Attachment-Mode", "Http")
	c.trace.Sent(to.Host, method+" "+to.Path+" "+string(body))
	response, err := c.web.Do(request)
	if err == nil {
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			c.trace.Received(to.Host, response.Status)
			return statusError{what: what, status: response.StatusCode}
		}
		err = read(response.Body)
	}
	var network *net.OpError
	switch {
	case err == nil || ctx.Err() != nil:
		return wire.Cause(ctx, err)
	case errors.As(err, &network) && network.Op == "dial":
		return fmt.Errorf("%w at %s (%w)", errUnreached, to.Host, network.Err)
	case limited.Err() != nil:
		return fmt.Errorf("PEAK did not answer %s within %s: %w from %s", what, c.timeout, wire.ErrSilent, to.Host)
	case network != nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("PEAK: %w", wire.Lost(to.Host))
	}
	return fmt.Errorf("the answer from PEAK to %s makes no sense: %s", what, instrument.Printable(err.Error()))
}

// server is one of PEAK's JSON-RPC servers.
type server struct {
	*client
	api *url.URL
}

// within is the same server with another timeout.
func (s server) within(timeout time.Duration) server {
	hurried := *s.client
	hurried.timeout = timeout
	return server{client: &hurried, api: s.api}
}

type rpcRequest struct {
	Version string `json:"jsonrpc"`
	ID      string `json:"id"`
	Method  string `json:"method"`
	Params  []any  `json:"params"`
}

type rpcReply struct {
	ID     json.RawMessage `json:"id"`
	Result json.RawMessage `json:"result"`
	Error  json.RawMessage `json:"error"`
}

// call runs a method, and decodes its result into result unless that is nil.
func (s server) call(ctx context.Context, result any, method string, params ...any) error {
	*s.lastID++
	id := strconv.Itoa(*s.lastID)
	request, err := json.Marshal(rpcRequest{Version: "2.0", ID: id, Method: method, Params: append([]any{}, params...)})
	if err != nil {
		return err
	}
	var text []byte
	err = s.exchange(ctx, method, s.api, request, func(body io.Reader) (err error) {
		text, err = io.ReadAll(io.LimitReader(body, mostReplyBytes))
		s.trace.Received(s.api.Host, string(text))
		return err
	})
	if err != nil {
		return err
	}
	var reply rpcReply
	err = json.Unmarshal(text, &reply)
	if err == nil && !isNull(reply.Error) {
		return &refusal{method: method, detail: reply.Error}
	}
	if err == nil && result != nil {
		err = json.Unmarshal(reply.Result, result)
	}
	if err != nil || string(bytes.Trim(reply.ID, `"`)) != id {
		return fmt.Errorf("the answer from PEAK to %s makes no sense: %s", method, wire.Quote(string(text)))
	}
	return nil
}

// command runs a method that changes PEAK's state. It cannot be cancelled, or
// it might take effect after the steps that were meant to undo it.
func (s server) command(ctx context.Context, result any, method string, params ...any) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return s.call(context.WithoutCancel(ctx), result, method, params...)
}

// query reads properties. The mask is JSON, and result has the same top key.
func (s server) query(ctx context.Context, result any, mask string) error {
	return s.call(ctx, result, "Query", json.RawMessage(mask))
}

// optional drops a refusal, for what not every version of PEAK offers.
func optional(err error) error {
	if refused(err) {
		return nil
	}
	return err
}

func isNull(value json.RawMessage) bool { return len(value) == 0 || string(value) == "null" }

// collection is a JSON array or an object, whose members keep their order.
type collection[Member any] []Member

func (c *collection[Member]) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("{")) {
		return json.Unmarshal(data, (*[]Member)(c))
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for decoder.More() {
		if _, err := decoder.Token(); err != nil { // the key
			return err
		}
		var member Member
		if err := decoder.Decode(&member); err != nil {
			return err
		}
		*c = append(*c, member)
	}
	return nil
}
