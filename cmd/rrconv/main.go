//go:build !man

// Rrconv converts, shows, compares and checks logs of robot messages. Run "rrconv help" for its use.
package main

import "os"

func main() { os.Exit(run(os.Args[1:])) }
