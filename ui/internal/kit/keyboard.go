package kit

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"time"
)

const (
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"
	interrupt  = "\x03"

	// pastePause is how long a paste may fall silent before it counts as ended.
	pastePause = 500 * time.Millisecond
	// sequencePause is how long the rest of a key's escape sequence may take.
	sequencePause = 100 * time.Millisecond
)

// keypad spells the keys of application keypad mode as ordinary keys. Bubble Tea
// would take ESC O q, which is the keypad's 1, for Alt-O and then q.
var keypad = strings.NewReplacer(
	"\x1bOp", "0", "\x1bOq", "1", "\x1bOr", "2", "\x1bOs", "3", "\x1bOt", "4",
	"\x1bOu", "5", "\x1bOv", "6", "\x1bOw", "7", "\x1bOx", "8", "\x1bOy", "9",
	"\x1bOj", "*", "\x1bOk", "+", "\x1bOl", ",", "\x1bOm", "-", "\x1bOn", ".", "\x1bOo", "/", "\x1bOX", "=",
	"\x1bOM", "\r", "\x1bOH", "\x1b[H", "\x1bOF", "\x1b[F",
)

// unfinishedSequence leaves out a lone ESC, which is the Esc key and must not wait.
var unfinishedSequence = regexp.MustCompile(`\x1b(O|\[[0-9;]*)$`)

// keyboard stands between the terminal and Bubble Tea, and mends what Bubble Tea
// would misread: the keypad, a key that arrives in pieces, and a paste whose end
// mark was lost, after which it would swallow every key.
type keyboard struct {
	chunks <-chan []byte
	ready  []byte
}

// newKeyboard reads the terminal until it fails or done is closed.
func newKeyboard(terminal io.Reader, done <-chan struct{}) *keyboard {
	chunks := make(chan []byte)
	go func() {
		defer close(chunks)
		for {
			buffer := make([]byte, 4096)
			count, err := terminal.Read(buffer)
			if err != nil {
				return
			}
			select {
			case chunks <- buffer[:count]:
			case <-done:
				return
			}
		}
	}()
	return &keyboard{chunks: chunks}
}

func (k *keyboard) Read(p []byte) (int, error) {
	for len(k.ready) == 0 {
		chunk, open := <-k.chunks
		if !open {
			return 0, io.EOF
		}
		k.ready = []byte(keypad.Replace(string(k.completed(chunk))))
	}
	count := copy(p, k.ready)
	k.ready = k.ready[count:]
	return count, nil
}

// completed waits for the rest of a paste or of an escape sequence.
func (k *keyboard) completed(input []byte) []byte {
	for {
		pasting := bytes.LastIndex(input, []byte(pasteStart)) > bytes.LastIndex(input, []byte(pasteEnd))
		pause := sequencePause
		switch {
		case pasting && bytes.HasSuffix(input, []byte(interrupt)):
			return append(bytes.TrimRight(input, interrupt), pasteEnd+interrupt...)
		case pasting:
			pause = pastePause
		case !unfinishedSequence.Match(input):
			return input
		}
		more, arrived := k.within(pause)
		switch {
		case arrived:
			input = append(input, more...)
		case pasting:
			return append(unfinishedSequence.ReplaceAll(input, nil), pasteEnd...)
		default:
			return unfinishedSequence.ReplaceAll(input, nil)
		}
	}
}

func (k *keyboard) within(pause time.Duration) (chunk []byte, arrived bool) {
	select {
	case chunk, arrived = <-k.chunks:
		return chunk, arrived
	case <-time.After(pause):
		return nil, false
	}
}
