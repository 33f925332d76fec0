package carry

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// These methods report the data that plain output loses by omitting the skeleton.

func (p *Packer) reportHeaderLoss(m, visible *model.Message) {
	flags := headerFlags(m, visible)
	p.reportIf(flags&hasSender != 0, DroppedPrefix+"the sender's id")
	p.reportIf(flags&hasSenderName != 0, DroppedPrefix+"the sender's name, or the part of it that does not fit")
	p.reportIf(flags&(hasReceiver|hasReceiverName|hasEndpoints|hasIDs) != 0, DroppedPrefix+"receivers, endpoints and message ids")
	p.reportIf(flags&(hasPriority|isUnreliable) != 0, DroppedPrefix+"priority and the unreliable flag")
	p.reportIf(flags&hasHeaderExtended != 0, DroppedPrefix+"Extended bytes")
	p.reportIf(!hasEveryLine(visible.Metadata, m.Metadata), DroppedPrefix+"metadata")
	for i := range m.Entries {
		e := &m.Entries[i]
		flags := entryFlags(e, visibleEntry(visible, i))
		p.reportIf(e.Type != visibleEntry(visible, 0).Type, DroppedPrefix+"entry types")
		p.reportIf(flags&(hasPath|hasMember) != 0, DroppedPrefix+"paths and members that the format cannot store")
		p.reportIf(flags&(hasRequest|hasError) != 0, DroppedPrefix+"request ids and error codes")
		p.reportIf(flags&hasEntryMetadata != 0, DroppedPrefix+"metadata")
		p.reportIf(flags&hasEntryExtended != 0, DroppedPrefix+"Extended bytes")
	}
}

func (p *Packer) reportElementLoss(view, e *model.Element) {
	p.reportIf(view.Name != e.Name, DroppedPrefix+"names that are repeated or that the format cannot represent")
	p.reportIf(view.Type != e.Type, DroppedPrefix+"exact element types")
	p.reportExtrasLoss(view.Metadata, e)
}

func (p *Packer) reportExtrasLoss(visibleLines []byte, e *model.Element) {
	p.reportIf(e.TypeName != "", DroppedPrefix+"type names")
	p.reportIf(!hasEveryLine(visibleLines, e.Metadata), DroppedPrefix+"metadata")
	p.reportIf(len(e.Extended) > 0, DroppedPrefix+"Extended bytes")
}

func (p *Packer) reportIf(lost bool, text string) {
	if lost {
		p.dropped.Report(text)
	}
}

func hasEveryLine(visible, metadata []byte) bool {
	for line := range bytes.Lines(metadata) {
		name, _ := metaline.Split(line)
		if found, _ := findLine(visible, name); !bytes.Equal(found, line) {
			return false
		}
	}
	return true
}
