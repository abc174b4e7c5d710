// Package calc holds the equations and limits of ASTM E2108-16, which follows
// ISO 15472:2010. Clause and equation numbers are those of E2108-16, and
// energies are in eV. Its functions are pure: no I/O and no clock.
package calc
