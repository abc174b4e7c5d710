package double

import (
	"fmt"
	"strings"
	"time"
)

// Vacuum is what a gauge controller's first sensor sees. The controllers are
// set to mbar.
type Vacuum struct {
	Mbar float64
	Off  bool
}

// TPG is a Pfeiffer TPG 262 or an Inficon VGC, with nothing on its second channel.
func TPG(v Vacuum) Device {
	status := map[bool]int{false: 0, true: 4}[v.Off]
	first, second := fmt.Sprintf("%d,%.4E", status, v.Mbar), "5,2.0000E-2"
	answers := map[string]string{"UNI": "0", "PR1": first, "PR2": second, "PRX": first + "," + second, "TID": "PKR,noSEn"}
	pending := "0000"
	return Device{Ends: "\r\n", Alone: "\x03\x05", Answer: func(request string) (string, time.Duration) {
		switch answer, known := answers[strings.ReplaceAll(request, " ", "")]; {
		case request == "\x03":
			return "", 0
		case request == "\x05":
			return pending + "\r\n", 0
		case known:
			pending = answer
			return "\x06\r\n", 0
		}
		pending = "0001"
		return "\x15\r\n", 0
	}}
}

// XGS600 is an Agilent XGS-600 at address 00.
func XGS600(v Vacuum) Device {
	ion := fmt.Sprintf("%.3E", v.Mbar)
	if v.Off {
		ion = "OFF      "
	}
	answers := map[string]string{"13": "01", "02I1": ion, "02T1": "NOCBL    ", "0F": ion + ",NOCBL    "}
	return Device{Ends: "\r", Answer: func(request string) (string, time.Duration) {
		command, ours := strings.CutPrefix(request, "#00")
		switch answer, known := answers[command]; {
		case !ours:
			return "", 0
		case known:
			return ">" + answer + "\r", 10 * time.Millisecond
		}
		return "?FF\r", 10 * time.Millisecond
	}}
}

// Granville is a Granville-Phillips controller that knows one query. With
// "DS IG" or "DS IG1" it has the plain RS-232 module, otherwise the digital one.
func Granville(v Vacuum, query string) Device {
	if v.Off {
		v.Mbar = 9.9e9
	}
	lead, refusal, end := "* ", "? SYNTX ER", "\r"
	if strings.HasPrefix(query, "DS") {
		lead, refusal, end, query = "", "SYNTAX ERROR", "\r\n", query+"\r"
	}
	return Device{Ends: end[len(end)-1:], Answer: func(request string) (string, time.Duration) {
		if request != query {
			return refusal + end, 0
		}
		return fmt.Sprintf("%s%.2E%s", lead, v.Mbar, end), 0
	}}
}
