// Package labtable reads peak positions from a table as a lab lays it out.
//
// It never picks a column by one word and ignores the rest. Every filled row
// and column is given a meaning or a reason to be left out, in a table.Account,
// and what has two meanings is a *table.Ambiguity. It reports what the table
// states, and leaves it to its caller to hold that against a setup.
//
// A sheet goes through these steps:
//
//	read.go                   finding the sheet, and the order of the steps
//	label.go, vocabulary.go   what a heading or a row's label says
//	blocks.go, headings.go    where the tables on a sheet are, and their headings
//	fields.go, choose*.go     what each column holds, and which are the positions
//	records*.go, values.go    which rows are measurements
//	stamp*.go, settings.go    their dates and settings
//	facts.go                  dates and settings that stand outside the columns
//	doubts.go                 rows that may not be measurements after all
//	series.go, history*.go    the positions as one series, or as dated checks
//
// answers.go holds the operator's word on rows and columns, and account.go the
// record of what became of each.
package labtable
