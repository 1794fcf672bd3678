package tiles

import (
	"context"
	"errors"
	"math"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"alcance/text"
)

const (
	mostTries = 5
	// longestWait is the most that one tile waits in all, and longestPause the most that a server is left alone.
	longestWait  = 90 * time.Second
	longestPause = time.Hour
	// usualWait is for a server that has had too many requests, and does not say for how long.
	usualWait = 2 * time.Second
)

// A busyError is an answer that asks the client to come back later.
type busyError struct {
	error
	wait time.Duration
}

// waitAsked returns the wait that a refusal asks for. Retry-After holds seconds or a date (RFC 9110, 10.2.3).
func waitAsked(response *http.Response) (wait time.Duration, asked bool) {
	value := strings.TrimSpace(response.Header.Get("Retry-After"))
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second, true
	}
	date, err := http.ParseTime(value)
	if err != nil {
		return usualWait, response.StatusCode == http.StatusTooManyRequests
	}
	now, err := http.ParseTime(response.Header.Get("Date")) // the server's clock may not agree with ours
	if err != nil {
		now = time.Now()
	}
	return max(date.Sub(now), 0), true
}

// A pause keeps every request from a server that has asked for one.
type pause struct {
	mutex sync.Mutex
	until time.Time
	cause error
}

func (p *pause) extend(busy busyError) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if until := time.Now().Add(min(busy.wait, longestPause)); until.After(p.until) {
		p.until, p.cause = until, busy.error
	}
}

func (p *pause) end() (time.Time, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.until, p.cause
}

// wait returns when the pause is over or ctx ends, or at once with an error if the pause outlasts a deadline.
func (p *pause) wait(ctx context.Context, deadline time.Time) error {
	for {
		until, cause := p.end()
		switch {
		case !until.After(time.Now()):
			return nil
		case until.After(deadline):
			return text.New("%s, and asks to be left alone: try again in %d min",
				cause, int(math.Ceil(time.Until(until).Minutes())))
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Until(until)):
		}
	}
}

// downloadPatiently is download that comes back when the server says. With an old tile to show, it does not wait.
func (s *Server) downloadPatiently(ctx context.Context, address string, old entry) (fresh entry, keep bool, err error) {
	deadline := time.Now()
	if old.data == nil {
		deadline = deadline.Add(longestWait)
	}
	for range mostTries {
		if err := s.pause.wait(ctx, deadline); err != nil {
			return entry{}, false, err
		}
		fresh, keep, err = s.download(ctx, address, old)
		var busy busyError
		if !errors.As(err, &busy) {
			break
		}
		s.pause.extend(busy)
		err = busy.error
	}
	return fresh, keep, err
}
