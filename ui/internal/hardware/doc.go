// Package hardware holds the commands that talk to devices outside a
// calibration: acquire, gauge, ports, profiles and serve.
package hardware
