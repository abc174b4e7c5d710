package command

import (
	"errors"
	"maps"
	"slices"
	"sync"

	"example.com/xpscal/instrument/connect"
)

// safety remembers the instruments whose safe state was not confirmed.
type safety struct {
	mu     sync.Mutex
	unsafe map[string]error
}

// parted is a sessions.Parted. An instrument that confirms later is forgotten,
// also when its settings have been changed meanwhile.
func (s *safety) parted(spec string, unsafe error) {
	parts, _ := connect.Split(spec)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.unsafe == nil {
		s.unsafe = map[string]error{}
	}
	s.unsafe[parts.Kind+":"+parts.Target] = unsafe
}

// Unsafe says which instruments may have been left live by a session, or is nil.
func (e *Env) Unsafe() error {
	e.safety.mu.Lock()
	defer e.safety.mu.Unlock()
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(e.safety.unsafe)) {
		errs = append(errs, e.safety.unsafe[name])
	}
	return errors.Join(errs...)
}
