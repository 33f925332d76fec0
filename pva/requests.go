package pva

import (
	"container/list"

	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// requestCost is the memory in a request before it has a type, on a 64-bit machine.
const requestCost = 256

// request is the state that a server's reply to an init sets up.
type request struct {
	ioid    uint32
	command byte
	values  [2]pvdata.Value
	// mayCarry is set if the type has a field for a skeleton.
	mayCarry bool
	// synthetic marks a monitor opened by an Encoder, which does not track its values.
	synthetic bool

	// deferredUpdate, if not empty, is an update that is applied to values only when a later message needs them.
	deferredUpdate []byte
	// isNewlyUsed is set by each message, for a fork's Join.
	isNewlyUsed bool

	cost    int64
	lruNode *list.Element
}

// requests holds the open requests by ioid. A server's stream may never show that a request has ended, so the least
// recently used are evicted when their total cost exceeds maxCost.
type requests struct {
	byIOID        map[uint32]*request
	byLastUse     list.List
	cost, maxCost int64
	hasEvicted    bool
}

// use records that a request, which may be new, has had a message and now has this cost.
func (rs *requests) use(r *request, cost int64) {
	if r.lruNode == nil {
		if rs.byIOID[r.ioid] != r {
			rs.close(r.ioid)
		}
		rs.byIOID[r.ioid], r.lruNode = r, rs.byLastUse.PushFront(r)
	}
	rs.byLastUse.MoveToFront(r.lruNode)
	r.isNewlyUsed = true
	rs.cost += requestCost + cost - r.cost
	r.cost = requestCost + cost
	for rs.cost > rs.maxCost && rs.byLastUse.Len() > 1 {
		rs.close(rs.byLastUse.Back().Value.(*request).ioid)
		rs.hasEvicted = true
	}
}

func (rs *requests) close(ioid uint32) {
	if r := rs.byIOID[ioid]; r != nil {
		delete(rs.byIOID, ioid)
		if r.lruNode != nil { // a fork's copy has none before its first message
			rs.byLastUse.Remove(r.lruNode)
		}
		rs.cost -= r.cost
		*r = request{} // an Encoder's monitor may still point to it
	}
}
