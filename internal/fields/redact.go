package fields

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

const connectClient, connectClientCombined, clientSessionOpReq model.EntryType = 107, 121, 1107

// secret says which of an entry's elements is one, and of what kind.
type secret struct {
	element string
	// keepsShape is true if only the values go. pvAccess has a type for them, to which later messages may refer.
	keepsShape bool
	isAddress  bool
}

func secretOf(e *model.Entry) (s secret, found bool) {
	switch e.Type {
	case connectClient, connectClientCombined, clientSessionOpReq:
		return secret{element: "credentials"}, true
	case model.EventReq:
	default:
		return s, false
	}
	command := commandOf(e)
	if command == "authnz" && isROSMessage(e) {
		command = ""
	}
	switch command {
	case "connection_validation":
		return secret{element: "credentials", keepsShape: true}, true
	case "authnz":
		return secret{element: "data", keepsShape: true}, true
	case "connection_validation_payload", "authnz_payload":
		return secret{element: "payload", keepsShape: true}, true
	case "origin_tag_payload", "search_payload", "search_response_payload", "beacon_payload":
		return secret{element: "payload", keepsShape: true, isAddress: true}, true
	}
	// A login that has been written without carried data has lost its entry type, and perhaps its member.
	s = secret{element: "credentials"}
	s.each(e.Elements, func(*model.Element) { found = true })
	return s, found
}

// isROSMessage reports whether an entry has a schema from an MCAP file that is no export of a log.
func isROSMessage(e *model.Entry) bool {
	schema, found := metaline.Value(e.Metadata, metaline.Schema)
	return found && !bytes.HasPrefix(schema, []byte("rrconv."))
}

// commandOf returns an entry's member. pvAccess without carried data has that only at the end of a monitor's type id.
func commandOf(e *model.Entry) string {
	if !strings.HasPrefix(e.Member, "monitor") {
		return e.Member
	}
	for _, side := range [...]string{`id="client/`, `id="server/`} {
		if _, id, found := bytes.Cut(e.Metadata, []byte(side)); found {
			command, _, _ := bytes.Cut(id, []byte(`"`))
			return string(command)
		}
	}
	return e.Member
}

// each visits the secret elements. Without carried data, the entries of a message are the items of a list.
func (s secret) each(elements []model.Element, visit func(*model.Element)) {
	for i := range elements {
		e := &elements[i]
		// For a table, a name that repeats may already have its "~2".
		switch suffix, found := strings.CutPrefix(e.Name, s.element); {
		case found && (suffix == "" || suffix[0] == '~'):
			visit(e)
		case e.Name == "entries":
			for j := range e.Children {
				s.each(e.Children[j].Children, visit)
			}
		}
	}
}

func (s secret) isIn(e *model.Entry) (found bool) {
	s.each(e.Elements, func(e *model.Element) {
		found = found || hasValues(e) || !s.keepsShape && len(e.Data)+len(e.Children) > 0
	})
	return found || s.keepsShape && len(bytes.Trim(surplusOf(e), "0")) > 0
}

func (s secret) blank(e *model.Entry) {
	s.each(e.Elements, func(element *model.Element) {
		switch {
		case s.keepsShape:
			blankValues(element)
		case element.Type == model.TypeStringMap || element.Type == model.TypeString:
			*element = model.Element{Name: element.Name, Type: element.Type} // a map's keys may be secret too
		default:
			*element = model.Void(element.Name)
		}
	})
	digits := surplusOf(e)
	copy(digits, strings.Repeat("0", len(digits)))
}

// surplusOf returns the hexadecimal digits of what a pvAccess message had after its last field.
func surplusOf(e *model.Entry) []byte {
	line, _ := metaline.Value(e.Metadata, metaline.Prefix+"pva")
	_, digits, _ := bytes.Cut(line, []byte("surplus="))
	return digits
}

func hasValues(e *model.Element) bool {
	return len(bytes.Trim(e.Data, "\x00")) > 0 || slices.ContainsFunc(e.Children, func(e model.Element) bool { return hasValues(&e) })
}

func blankValues(e *model.Element) {
	clear(e.Data)
	if e.Type == model.TypeString {
		e.Data = nil
	}
	for i := range e.Children {
		blankValues(&e.Children[i])
	}
}

// IsLogin reports whether an entry is one, even if its credentials are blank.
func IsLogin(e *model.Entry) bool {
	s, found := secretOf(e)
	return found && !s.isAddress
}

// CountLogins counts the logins in m whose credentials are not blank.
func CountLogins(m *model.Message) (count int64) {
	for i := range m.Entries {
		if s, found := secretOf(&m.Entries[i]); found && !s.isAddress && s.isIn(&m.Entries[i]) {
			count++
		}
	}
	return count
}

// BlankCredentials returns a copy of m without the credentials of its logins, or m itself if it has none.
func BlankCredentials(m *model.Message) *model.Message { return blankSecrets(m, false) }

// BlankAddresses is BlankCredentials for the pvAccess payloads that hold network addresses.
func BlankAddresses(m *model.Message) *model.Message { return blankSecrets(m, true) }

func blankSecrets(original *model.Message, isAddress bool) *model.Message {
	m := original
	for i := range m.Entries {
		if s, found := secretOf(&m.Entries[i]); found && s.isAddress == isAddress && s.isIn(&m.Entries[i]) {
			if m == original {
				m = m.Clone()
			}
			s.blank(&m.Entries[i])
		}
	}
	return m
}

// DescribeRedaction returns the notice for a redaction of loginCount logins and of the addresses of messageCount messages.
func DescribeRedaction(loginCount, messageCount int64) string {
	logins, addresses := "the credentials of "+humanize.Count(loginCount, "login"), "the addresses of "+humanize.Count(messageCount, "message")
	switch {
	case loginCount+messageCount == 0:
		return "redacted nothing: no credentials or captured addresses were found"
	case messageCount == 0:
		return "redacted " + logins
	case loginCount == 0:
		return "redacted " + addresses
	}
	return fmt.Sprintf("redacted %s, and %s", logins, addresses)
}
