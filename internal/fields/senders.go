package fields

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/notice"
)

// maxSenders bounds the senders that a topic records.
const maxSenders = 64

func (t *Topic) addSender(sender uuid.UUID) {
	if len(t.senders) < maxSenders {
		t.senders = appendNew(t.senders, sender)
	}
}

// Senders returns the first few nodes that sent the topic's rows. The caller must not modify the slice.
func (t *Topic) Senders() []uuid.UUID { return t.senders }

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// NodeName returns the name that a node has given, or else its UUID.
func (p *Plan) NodeName(id uuid.UUID) string {
	if name := p.Log.Names[id]; name != "" {
		return name
	}
	return id.String()
}

func (p *Plan) nodeNames(ids []uuid.UUID) string {
	var names []string
	for _, id := range ids {
		names = append(names, p.NodeName(id))
	}
	return List(names)
}

// ReportSenders gives notice of the topics that have several senders, unless the output separates those,
// and of the topics that may have several although the log records none.
func (p *Plan) ReportSenders(notify func(notice.Notice), separatesSenders bool) {
	var mixed, served, sent remark
	for _, t := range p.Topics {
		if !t.IsStream() {
			continue
		}
		if !separatesSenders {
			mixed.add(t, slices.DeleteFunc(slices.Clone(t.senders), func(id uuid.UUID) bool { return id == uuid.Nil }))
		}
		if slices.Contains(t.senders, uuid.Nil) {
			served.add(t, p.findPeers(t.Path, ""))
			sent.add(t, p.findPeers(t.Path, t.Member))
		}
	}
	p.report(notify, mixed, "%s has the rows of %d nodes (%s), which the column sender tells apart")
	p.report(notify, served, "%s may mix what %d nodes served (%s): the log does not say which of them sent a row")
	p.report(notify, sent, "%s may mix what %d clients sent (%s): the log does not say which of them sent a row")
}

// findPeers returns the clients of a member, or the servers of the service at path if member is empty.
func (p *Plan) findPeers(path, member string) (nodes []uuid.UUID) {
	for _, peer := range p.Log.Peers {
		if peer.Service == format.ServiceOf(path) && peer.Member == member {
			nodes = append(nodes, peer.Node)
		}
	}
	return nodes
}

func (p *Plan) report(notify func(notice.Notice), r remark, format string) {
	if len(r.topics) > 0 {
		notify(notice.Notice{Kind: notice.MixedNodes, Text: fmt.Sprintf(format, List(r.topics), len(r.nodes), p.nodeNames(r.nodes))})
	}
}

// remark gathers the topics that earn one notice, with their nodes.
type remark struct {
	topics []string
	nodes  []uuid.UUID
}

func (r *remark) add(t *Topic, nodes []uuid.UUID) {
	if len(nodes) < 2 {
		return
	}
	r.topics = append(r.topics, t.Name)
	for _, id := range nodes {
		if len(r.nodes) < maxSenders {
			r.nodes = appendNew(r.nodes, id)
		}
	}
}
