// Package stage has the stages that select, retime and edit records.
package stage
