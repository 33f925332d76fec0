package native

// IsPlausible reports whether start, the first bytes of a frame with a valid header, matches its code. The codes are
// also the leaders of numbers, so any array contains bytes that look like headers.
func IsPlausible(start []byte) bool {
	const maxNumericPayload = 3 * 9
	l, size, payload := layouts[start[0]], declaredFrameSize(start)-headerSize, start[headerSize:]
	switch {
	case l.head == noHead && len(l.names) == 0:
		return size == 0
	case size == 0:
		return start[0] == codeResult || start[0] == codeGetRoot
	case len(payload) == 0:
		return true
	case start[0] == codeResult || start[0] == codeGetRoot || start[0] == codeError:
		return isOneValue(payload, size)
	}
	afterID, isID := integerEnd(payload)
	if !isID || l.head != memberHead {
		return isID && (size <= maxNumericPayload || l.rest == thenItems().rest)
	}
	if afterID >= len(payload) {
		return int64(afterID) < size
	}
	kind, length, next := parseLeader(payload, afterID)
	return kind == kindString && length > 0 && int64(next+length) <= size && (next >= len(payload) || payload[next] > ' ')
}

func integerEnd(payload []byte) (int, bool) {
	subtype, known := parseSubtype(int(payload[0]))
	if !known || subtype <= subtypeTrue || subtype >= subtypeFloat16 {
		return 0, false
	}
	return 1 + subtype.Width(), true
}

// isOneValue reports whether the value at the start of payload may take exactly size bytes.
func isOneValue(payload []byte, size int64) bool {
	kind, count, next := parseLeader(payload, 0)
	switch kind {
	case kindNumber:
		subtype, known := parseSubtype(count)
		return next > len(payload) || known && int64(next+subtype.Width()) == size
	case kindString, kindObject:
		return next > len(payload) || int64(next+count) == size
	case kindList, kindDict, kindRecord:
		return next > len(payload) || int64(next+count) <= size && (count > 0 || kind == kindRecord || int64(next) == size)
	}
	return payload[0] >= constructLeader && payload[0] <= structLeader
}
