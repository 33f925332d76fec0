package model

import "bytes"

// Equal reports whether m and other are equal, bit for bit. It does not allocate.
func (m *Message) Equal(other *Message) bool {
	same := m.Sender == other.Sender && m.Receiver == other.Receiver &&
		m.SenderName == other.SenderName && m.ReceiverName == other.ReceiverName &&
		m.SenderEndpoint == other.SenderEndpoint && m.ReceiverEndpoint == other.ReceiverEndpoint &&
		m.ID == other.ID && m.ResID == other.ResID &&
		m.Priority == other.Priority && m.Unreliable == other.Unreliable &&
		bytes.Equal(m.Metadata, other.Metadata) && bytes.Equal(m.Extended, other.Extended) &&
		len(m.Entries) == len(other.Entries)
	for i := 0; same && i < len(m.Entries); i++ {
		a, b := &m.Entries[i], &other.Entries[i]
		same = a.Type == b.Type && a.Path == b.Path && a.Member == b.Member &&
			a.Request == b.Request && a.Error == b.Error &&
			bytes.Equal(a.Metadata, b.Metadata) && bytes.Equal(a.Extended, b.Extended) &&
			equalElements(a.Elements, b.Elements)
	}
	return same
}

// Equal reports whether e and other are the same, bit for bit, names included. Nil equals only nil.
func (e *Element) Equal(other *Element) bool {
	if e == nil || other == nil {
		return e == other
	}
	return e.Type == other.Type && e.Name == other.Name && e.TypeName == other.TypeName &&
		bytes.Equal(e.Metadata, other.Metadata) && bytes.Equal(e.Extended, other.Extended) &&
		bytes.Equal(e.Data, other.Data) && equalElements(e.Children, other.Children)
}

func equalElements(a, b []Element) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range a {
		if !a[i].Equal(&b[i]) {
			return false
		}
	}
	return true
}
