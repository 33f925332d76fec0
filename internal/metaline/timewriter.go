package metaline

// TimeWriter formats times like AppendTimestamp, and caches the text of the last second. The zero value is ready to use.
type TimeWriter struct {
	formattedSecond []byte
	second          int64
}

// AppendLine appends a line with a time, or nothing if its year is not from 0 to 9999.
func (w *TimeWriter) AppendLine(dst []byte, name string, second int64, nanos int) []byte {
	if second < FirstSecond || second >= EndSecond {
		return dst
	}
	if w.formattedSecond == nil || second != w.second {
		w.formattedSecond, w.second = AppendTimestamp(w.formattedSecond[:0], second, nil), second
	}
	dst = append(append(append(dst, name...), ": "...), w.formattedSecond...)
	if nanos > 0 {
		fraction := [10]byte{'.'}
		for i, rest := 9, uint32(nanos); i > 0; i, rest = i-1, rest/10 {
			fraction[i] = '0' + byte(rest%10)
		}
		size := len(fraction)
		for size > len(".000000") && fraction[size-1] == '0' {
			size--
		}
		dst = append(dst, fraction[:size]...)
	}
	return append(dst, '\n')
}
