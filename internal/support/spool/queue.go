package spool

import "slices"

const (
	// largestWrite is the size at which a write is split, so that no buffer grows beyond it.
	largestWrite = 64 << 10

	// smallWrite is the size up to which writes are joined. Joining more would hide the progress of a slow
	// terminal from Close.
	smallWrite = 4 << 10

	// appended is the offset of a Write, as against a WriteAt.
	appended = -1
)

// A queue gives each real write a buffer of its own, so that it grows without copying what waits.
type queue struct {
	pieces []piece
	spare  [][]byte // the buffers of pieces that have been written
}

// A piece is one real write.
type piece struct {
	data   []byte
	offset int64
}

func (q *queue) push(p []byte, offset int64) {
	if n := len(q.pieces); n > 0 && offset == appended {
		if last := &q.pieces[n-1]; last.offset == appended && len(last.data)+len(p) <= smallWrite {
			last.data = append(last.data, p...)
			return
		}
	}
	for part := range slices.Chunk(p, largestWrite) {
		var buffer []byte
		if last := len(q.spare) - 1; last >= 0 {
			buffer, q.spare = q.spare[last][:0], q.spare[:last]
		}
		q.pieces = append(q.pieces, piece{append(slices.Grow(buffer, smallWrite), part...), offset})
		if offset != appended {
			offset += largestWrite
		}
	}
}
