package kit

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// Poller looks for news outside the loop, and wakes the loop only when there is some.
type Poller[News any] struct{ stop context.CancelFunc }

type polledMsg[News any] struct {
	from *Poller[News]
	ctx  context.Context
	news News
}

// Start calls look after each period, until it finds news. A slow look is
// repeated less often. Give look copies, not the model.
func (p *Poller[News]) Start(period time.Duration, look func() (news News, found bool)) Next {
	const idleShare = 20
	p.Stop()
	ctx, stop := context.WithCancel(context.Background())
	p.stop = stop
	return Await(func() tea.Msg {
		for pause := period; ; {
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(pause):
			}
			began := time.Now()
			if news, found := look(); found {
				return polledMsg[News]{from: p, ctx: ctx, news: news}
			}
			pause = min(max(period, idleShare*time.Since(began)), idleShare*period)
		}
	})
}

// Stop ends the looking. News that is on its way is dropped.
func (p *Poller[News]) Stop() {
	if p.stop != nil {
		p.stop()
	}
}

// News takes this poller's news out of a message. Start must then be called again.
func (p *Poller[News]) News(msg tea.Msg) (news News, found bool) {
	polled, ok := msg.(polledMsg[News])
	if !ok || polled.from != p || polled.ctx.Err() != nil {
		return news, false
	}
	return polled.news, true
}
