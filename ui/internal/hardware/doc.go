// Package hardware holds the commands that talk to devices outside a
// calibration: first-use, acquire, gauge, ports, profiles and serve.
package hardware
