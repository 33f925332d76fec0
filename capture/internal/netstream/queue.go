package netstream

// pieceHeap is a heap of pieces, by packet and then as they were pushed. container/heap would allocate for each.
type pieceHeap[T any] struct {
	items  []queued[T]
	pushed int64
}

type queued[T any] struct {
	Piece[T]
	serial int64
}

func (q *pieceHeap[T]) less(i, j int) bool {
	a, b := &q.items[i], &q.items[j]
	return a.Stamp.Number < b.Stamp.Number || a.Stamp.Number == b.Stamp.Number && a.serial < b.serial
}

func (q *pieceHeap[T]) push(p Piece[T]) {
	q.pushed++
	q.items = append(q.items, queued[T]{p, q.pushed})
	for i := len(q.items) - 1; i > 0 && q.less(i, (i-1)/2); i = (i - 1) / 2 {
		q.items[i], q.items[(i-1)/2] = q.items[(i-1)/2], q.items[i]
	}
}

func (q *pieceHeap[T]) pop(p *Piece[T]) {
	last := len(q.items) - 1
	*p = q.items[0].Piece
	if last > 0 {
		q.items[0] = q.items[last]
	}
	q.items[last].Data, q.items[last].Stream, q.items = nil, nil, q.items[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q.less(child+1, child) {
			child++
		}
		if !q.less(child, i) {
			return
		}
		q.items[i], q.items[child] = q.items[child], q.items[i]
	}
}
