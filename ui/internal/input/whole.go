package input

import (
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/kit"
)

// PickFile is Pick for all the regions of a file at once, as formats.LoadOriginal gives them.
func PickFile(title, start string, chosen func(ref string, file formats.Original) (kit.Next, error)) kit.Screen {
	p := &picker{title: title, open: func(ref string, options formats.Options) (kit.Next, error) {
		file, err := formats.LoadOriginal(ref, options)
		if err != nil {
			return kit.Stay(), err
		}
		return chosen(ref, file)
	}}
	p.browse(start)
	return p
}
