package pipeline

// spacers keep what is allocated after them out of the cache lines of what was allocated before.
//
// Go puts objects of one size side by side. So the codecs of two workers would share lines, which their cores
// would take from each other at every message. Padding would have to be in every codec and sink.
type spacers [][]*byte

func newSpacers() spacers {
	const line, word, maxUnalignedSize = 128, 8, 512
	s := make(spacers, 0, 128)
	for size := word; size < maxUnalignedSize; size += word {
		for filled := 0; filled < line; filled += size {
			s = append(s, make([]*byte, size/word))
		}
	}
	return s
}
