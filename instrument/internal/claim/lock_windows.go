package claim

import (
	"errors"
	"io"

	"golang.org/x/sys/windows"
)

type mutex windows.Handle

func (m mutex) Close() error { return windows.CloseHandle(windows.Handle(m)) }

// lock creates a named object, which exists for as long as its handle does.
func lock(id string) (io.Closer, error) {
	name, err := windows.UTF16PtrFromString(`Global\` + id)
	if err != nil {
		return nil, err
	}
	handle, err := windows.CreateMutex(nil, false, name)
	switch {
	case errors.Is(err, windows.ERROR_ALREADY_EXISTS):
		mutex(handle).Close()
		return nil, errHeld
	case errors.Is(err, windows.ERROR_ACCESS_DENIED): // another user made it
		return nil, errHeld
	case err != nil:
		return nil, err
	}
	return mutex(handle), nil
}
