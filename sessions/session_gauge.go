package sessions

import (
	"context"
	"sync"
	"time"

	"example.com/xpscal/instrument/gauge"
)

const gaugePeriod = 2 * time.Second

// watch keeps Live.Pressure fresh. A gauge that does not answer shows as no
// reading, and never stops a calibration.
func (b *bench) watch(ctx context.Context, spec string) error {
	if err := gauge.Check(spec); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	first := make(chan struct{})
	done := make(chan struct{})
	b.stopGauge = func() {
		cancel()
		<-done
	}
	go func() {
		defer close(done)
		b.poll(ctx, spec, sync.OnceFunc(func() { close(first) }))
	}()
	select {
	case <-first:
	case <-time.After(time.Second):
	}
	return nil
}

func (b *bench) poll(ctx context.Context, spec string, polled func()) {
	var controller gauge.Gauge
	for ctx.Err() == nil {
		if controller == nil {
			if opened, err := gauge.Open(ctx, spec); err == nil {
				controller = opened
			}
		}
		reading := gauge.Reading{Status: gauge.NoReading}
		if controller != nil {
			if read, err := controller.Read(ctx); err == nil {
				reading = read
			}
		}
		b.update(func(live *Live) { live.Pressure = &reading })
		polled()
		select {
		case <-ctx.Done():
		case <-time.After(gaugePeriod):
		}
	}
	if controller != nil {
		_ = controller.Close()
	}
}
