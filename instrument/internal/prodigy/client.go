package prodigy

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/wire"
)

const (
	// unparsedID is the id of the answer to a request that could not be read.
	unparsedID = 0xFFFF
	// moreText is the wait for the further lines of an error.
	moreText = 50 * time.Millisecond
	// mostLines bounds a text that has line breaks in it.
	mostLines = 20
)

var (
	replyPattern = regexp.MustCompile(`^!([0-9A-Fa-f]{4}) +`)
	errorPattern = regexp.MustCompile(`^Error: *(\d{1,6}) *(.*)$`)
)

// client numbers requests and matches replies to them.
type client struct {
	conn    *wire.Conn
	timeout time.Duration
	lastID  uint64
}

func (c *client) call(ctx context.Context, request string) (reply, error) {
	return c.callWithin(ctx, request, c.timeout)
}

func (c *client) callWithin(ctx context.Context, request string, limit time.Duration) (reply, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	command, _, _ := strings.Cut(request, " ")
	c.lastID = c.lastID%(unparsedID-1) + 1
	if err := c.conn.Send(fmt.Sprintf("?%04X %s\n", c.lastID, request)); err != nil {
		return nil, fmt.Errorf("Prodigy: %w", err)
	}
	body, err := c.await(ctx, time.Now().Add(limit))
	switch {
	case errors.Is(err, wire.ErrSilent):
		return nil, fmt.Errorf("Prodigy did not answer %s within %s: %w", command, limit, err)
	case err != nil:
		return nil, wire.Cause(ctx, fmt.Errorf("Prodigy: %w", err))
	}
	if match := errorPattern.FindStringSubmatch(body); match != nil {
		code, _ := strconv.Atoi(match[1])
		return nil, &refusal{command, code, c.restOfError(ctx, match[2])}
	}
	if rest, ok := strings.CutPrefix(body, "OK"); ok {
		if values, ok := parseReply(c.restOfQuote(ctx, strings.TrimPrefix(rest, ":"))); ok {
			return values, nil
		}
	}
	return nil, fmt.Errorf("the answer from Prodigy to %s makes no sense: %s", command, wire.Quote(body))
}

// await skips late replies to earlier requests and the tails of their errors.
func (c *client) await(ctx context.Context, deadline time.Time) (string, error) {
	for stray := ""; ; {
		line, err := c.conn.Line(ctx, "\n", deadline)
		if match := replyPattern.FindStringSubmatch(line); match != nil {
			if id, _ := strconv.ParseUint(match[1], 16, 16); id == c.lastID || id == unparsedID {
				return line[len(match[0]):], nil
			}
		}
		if err == nil {
			if stray = line; time.Now().Before(deadline) {
				continue
			}
			err = wire.ErrSilent
		}
		if stray != "" {
			return "", fmt.Errorf("%w; it sent %s", err, wire.Quote(stray))
		}
		return "", err
	}
}

// restOfError joins the lines of an error text, whose end is not marked.
func (c *client) restOfError(ctx context.Context, text string) string {
	const mostBytes = 600
	for range mostLines {
		line, err := c.conn.Line(ctx, "\n", time.Now().Add(moreText))
		if err != nil || replyPattern.MatchString(line) {
			break
		}
		text += " " + line
	}
	return strings.Trim(text[:min(len(text), mostBytes)], `" `)
}

// restOfQuote joins the lines of a reply that has a line break inside quotes.
func (c *client) restOfQuote(ctx context.Context, text string) string {
	deadline := time.Now().Add(c.timeout / 5)
	for range mostLines {
		isOpen := (strings.Count(text, `"`)-strings.Count(text, `\"`))%2 == 1
		if !isOpen {
			break
		}
		line, err := c.conn.Line(ctx, "\n", deadline)
		if err != nil {
			break
		}
		text += " " + line
	}
	return text
}

// insist repeats a request that is refused with one of the codes, for a while.
func (c *client) insist(ctx context.Context, request string, patience time.Duration, codes ...int) (reply, error) {
	for began := time.Now(); ; {
		values, err := c.call(ctx, request)
		if !refused(err, codes...) || time.Since(began) > patience {
			return values, err
		}
		if err := wire.Sleep(ctx, wire.Backoff(time.Since(began))); err != nil {
			return nil, err
		}
	}
}

// optional treats a refusal as an empty reply: older servers lack the command.
func (c *client) optional(ctx context.Context, request string) (reply, error) {
	values, err := c.call(ctx, request)
	if refused(err) {
		return reply{}, nil
	}
	return values, err
}

// refused reports whether err is a refusal with one of the codes, or with any
// when none is given.
func refused(err error, codes ...int) bool {
	var r *refusal
	return errors.As(err, &r) && (len(codes) == 0 || slices.Contains(codes, r.code))
}
