package textenc

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/rrconv/rrconv/model"
)

// AppendJSONString appends a JSON string.
func AppendJSONString[S ~string | ~[]byte](dst []byte, s S) []byte {
	dst, ok := AppendQuoted(dst, s, JSON)
	if !ok {
		dst, _ = AppendQuoted(dst, AsUTF8(string(s)), JSON)
	}
	return dst
}

// AsUTF8 replaces each byte of s that is not valid UTF-8 with an escape such as \xff.
func AsUTF8(s string) string {
	var out []byte
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			out = AppendHex(append(out, `\x`...), uint64(s[0]), 2)
		} else {
			out = append(out, s[:size]...)
		}
		s = s[size:]
	}
	return string(out)
}

// keyCache holds the encoded keys of an object, for later objects with the same names.
type keyCache struct {
	keys    []cachedKey
	encoded []byte // each key quoted and followed by a colon
	inUse   bool
	inner   *keyCache
}

type cachedKey struct {
	name string
	end  int // offset in encoded
}

// maxCachedKeyBytes limits the cached size of one object's keys.
const maxCachedKeyBytes = 16 << 10

func (k *keyCache) matches(elements []model.Element) bool {
	same := len(k.keys) == len(elements)
	for i := 0; same && i < len(elements); i++ {
		same = k.keys[i].name == elements[i].Name
	}
	return same
}

// store caches the keys of elements. keys is the result of Keys.
func (k *keyCache) store(elements []model.Element, keys []string) {
	k.keys, k.encoded = k.keys[:0], k.encoded[:0]
	for i := range elements {
		key := elements[i].Name
		if keys != nil {
			key = keys[i]
		}
		k.encoded = append(AppendJSONString(k.encoded, key), ':')
		k.keys = append(k.keys, cachedKey{elements[i].Name, len(k.encoded)})
	}
}

// keyChecker checks, without allocating, whether names are valid UTF-8 and unique.
type keyChecker struct{ sorted []string }

func (k *keyChecker) areValidKeys(elements []model.Element) bool {
	const maxLinearScan = 24
	names := k.sorted[:0]
	for i := range elements {
		name := elements[i].Name
		if !utf8.ValidString(name) || len(elements) <= maxLinearScan && slices.Contains(names, name) {
			return false
		}
		names = append(names, name)
	}
	k.sorted = names
	if len(names) <= maxLinearScan {
		return true
	}
	slices.Sort(names)
	return len(slices.Compact(names)) == len(elements)
}

// uniqueKeys gives the second "a" the key "a~2", and so on. It skips keys that equal another element's name.
func uniqueKeys(elements []model.Element) []string {
	keys := make([]string, len(elements))
	lastSuffix := make(map[string]int, len(elements))
	for i := range elements {
		keys[i] = AsUTF8(elements[i].Name)
		lastSuffix[keys[i]] = 0
	}
	for i, name := range keys {
		lastSuffix[name]++
		for lastSuffix[name] > 1 {
			keys[i] = name + "~" + strconv.Itoa(lastSuffix[name])
			if _, taken := lastSuffix[keys[i]]; !taken {
				break
			}
			lastSuffix[name]++
		}
	}
	return keys
}
