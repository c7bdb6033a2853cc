// Package cc is call control for speech calls (TS 24.008 clauses 5, 8, 9.3 and 10.5.4). A [Mobile] is
// the handset's entity, and a [Network] its peer. They carry the elements of supplementary services
// without looking into them.
//
// It reads no clock and does no I/O. A method that causes events takes the time, as a duration since
// an origin of the caller's choice, and appends what follows to the caller's slice. Act on the events
// in their order, and on those of a request only after those that prompted it: DoRelease comes last.
package cc
