package measure

import "context"

func (j job) guided(ctx context.Context) error { return ctx.Err() }
