//go:build man

package main

import (
	"log"
	"os"
	"strings"

	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"
)

// main writes the man pages into a directory. The build tag keeps their libraries out of rrconv itself.
func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: go run -tags man ./cmd/rrconv DIRECTORY")
	}
	root := newRootCommand()
	root.DisableAutoGenTag = true
	// Help is plain text, and the pages are made from Markdown.
	plain := strings.NewReplacer("*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`)
	for _, cmd := range append(root.Commands(), root) {
		cmd.Long = plain.Replace(cmd.Long)
		cmd.InitDefaultHelpFlag()
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			flag.Usage = "\n> " + plain.Replace(flag.Usage) // a quotation is indented below the flag
			if value, ok := flag.Value.(valueFlag); ok {
				flag.DefValue = value.placeholder // a page shows it as --first=N
			}
		})
	}
	header := &doc.GenManHeader{Section: "1", Source: strings.TrimSpace("rrconv " + version), Manual: "rrconv manual"}
	if err := doc.GenManTree(root, header, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
