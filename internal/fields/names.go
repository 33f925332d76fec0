package fields

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// Namer hands out names that differ, by adding "~2", "~3" and so on. The zero value is ready to use.
type Namer struct {
	// FoldCase makes names collide that differ only in their letter case.
	FoldCase bool
	// Separator comes before the number, if that is not to be "~".
	Separator string
	last      map[string]int
}

// Reserve returns name if that is free, and otherwise name with the first free number.
func (n *Namer) Reserve(name string) string {
	if n.last == nil {
		n.last = map[string]int{}
	}
	first, unique := n.key(name), name
	for n.last[n.key(unique)] > 0 {
		n.last[first]++
		unique = name + cmp.Or(n.Separator, "~") + strconv.Itoa(n.last[first])
	}
	n.last[n.key(unique)]++
	return unique
}

// ReserveAll takes each name, but gives no number that would displace a later one.
func (n *Namer) ReserveAll(names []string) []string {
	taken, waiting := make([]string, len(names)), []int(nil)
	for i, name := range names {
		if n.last[n.key(name)] > 0 {
			waiting = append(waiting, i)
		} else {
			taken[i] = n.Reserve(name)
		}
	}
	for _, i := range waiting {
		taken[i] = n.Reserve(names[i])
	}
	return taken
}

func (n *Namer) key(name string) string {
	if n.FoldCase {
		return strings.ToLower(strings.ToUpper(name))
	}
	return name
}

// trimCaseSuffix returns the field that a column is named after, if the column has a suffix such as "~2" because an earlier
// field of row, or a built-in column, has the same name in another letter case. It serves the stages that have no schema.
func trimCaseSuffix(row []model.Element, column string) (field string, ok bool) {
	index := strings.LastIndexByte(column, '~')
	if index < 0 {
		return "", false
	}
	rest := strings.TrimLeft(column[index+1:], "0123456789")
	if len(rest) == len(column[index+1:]) || rest != "" && rest[0] != '.' {
		return "", false
	}
	return column[:index] + rest, isLead(strings.ToLower(column[:index])) || hasEarlierCaseVariant(row, column[:index])
}

// hasEarlierCaseVariant reports whether a component of path first occurs in elements in another letter case.
func hasEarlierCaseVariant(elements []model.Element, path string) bool {
	for i := range elements {
		e := &elements[i]
		name, rest := path[:min(len(e.Name), len(path))], path[min(len(e.Name), len(path)):]
		if !strings.EqualFold(e.Name, name) || rest != "" && rest[0] != '.' {
			continue
		}
		if (e.Type == model.TypeList || e.Type == model.TypePodArray) && len(e.Children) > 0 && e.Name == name {
			return rest != "" && hasEarlierCaseVariant(e.Children[0].Children, rest[1:])
		}
		return e.Name != name || rest != "" && hasEarlierCaseVariant(e.Children, rest[1:])
	}
	return false
}

// FileStem returns a topic's name as part of a file name that is valid on every system, and that is
// neither hidden nor taken for a flag.
func FileStem(topic string) string {
	const maxLength = 180 // leaves room for numbers and extensions in 255 bytes
	stem := strings.Map(func(r rune) rune {
		switch {
		case r == '/':
			return '.'
		case !unicode.IsPrint(r) || strings.ContainsRune(`<>:"\|?*`, r):
			return '_'
		}
		return r
	}, humanize.Truncate(topic, maxLength))
	if first, _, _ := strings.Cut(stem, "."); first == "" || stem[0] == '-' || stem[0] == ' ' || isDevice(first) {
		return "_" + stem
	}
	return stem
}

// isDevice reports whether Windows takes a name for a device, whatever its extension.
func isDevice(name string) bool {
	name = strings.ToUpper(strings.TrimRight(name, " "))
	port := strings.TrimRight(name, "0123456789¹²³")
	return slices.Contains([]string{"CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"}, name) ||
		(port == "COM" || port == "LPT") && len([]rune(name)) == len(port)+1
}
