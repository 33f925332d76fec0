package stage

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/robdef"
)

// A service has a few dozen definitions, and a lab a few dozen nodes.
const maxDefinitions, maxPeers, maxNames, maxNameLength = 1000, 1000, 10_000, 256

// UpdateLogState adds the service definitions, the nodes and the peers in each record to its Log.
func UpdateLogState(next pipeline.Worker) pipeline.Worker { return &logStateUpdater{next: next} }

type logStateUpdater struct {
	next  pipeline.Worker
	known [2]uuid.UUID // the last sender and receiver that needed nothing
	key   []byte
}

func (l *logStateUpdater) Process(r *format.Record) error {
	m, log := r.Message, r.Log
	if !l.observeName(r, 0, m.Sender, m.SenderName) || !l.observeName(r, 1, m.Receiver, m.ReceiverName) ||
		!l.observeNodes(r) || !observePeers(r) {
		return codec.ErrRequiresSequential
	}
	for _, text := range robdef.ExtractDefinitions(m) {
		if len(log.Definitions) >= maxDefinitions || slices.Contains(log.Definitions, text) {
			continue
		}
		if r.IsSpeculative {
			return codec.ErrRequiresSequential
		}
		log.Definitions = append(log.Definitions, text)
	}
	return l.next.Process(r)
}

// observeName reports false if that would take the main worker.
func (l *logStateUpdater) observeName(r *format.Record, side int, node uuid.UUID, name string) bool {
	if name == "" || node == l.known[side] || node == uuid.Nil {
		return true
	}
	if names := r.Log.Names; names[node] == "" && len(names) < maxNames && len(name) <= maxNameLength {
		if r.IsSpeculative {
			return false
		}
		names[node] = strings.Clone(name)
	}
	l.known[side] = node
	return true
}

// observePeers records the nodes in the messages that open a connection. It reports false if that requires the main worker.
func observePeers(r *format.Record) bool {
	const connectClientRet, connectClientCombinedRet, pipeConnectReq, wireConnectReq = 108, 122, 1143, 1163
	m, log := r.Message, r.Log
	for i := range m.Entries {
		e, peer := &m.Entries[i], format.Peer{Node: m.Receiver}
		switch e.Type {
		case connectClientRet, connectClientCombinedRet:
			peer.Node = m.Sender
		case pipeConnectReq, wireConnectReq:
		case pipeConnectReq + 1, wireConnectReq + 1:
			peer.Member = e.Member
		default:
			continue
		}
		peer.Service = format.ServiceOf(e.Path)
		if peer.Node == uuid.Nil || len(log.Peers) >= maxPeers || slices.Contains(log.Peers, peer) {
			continue
		}
		if r.IsSpeculative {
			return false
		}
		log.Peers = append(log.Peers, format.Peer{Service: strings.Clone(peer.Service), Member: strings.Clone(peer.Member), Node: peer.Node})
	}
	return true
}

// Start sets Log.Start to the time of the first record that has one, or to the minimum time if Log.StartsAtEarliest is set.
var Start = pipeline.Each(func(r *format.Record, next pipeline.Worker) error {
	if r.Log.Started && !r.Log.StartsAtEarliest {
		return next.Process(r)
	}
	if t, timed := r.Time(); timed && r.Log.MovesStart(t) {
		if r.IsSpeculative {
			return codec.ErrRequiresSequential
		}
		r.Log.Start, r.Log.Started = t, true
	}
	return next.Process(r)
})
