// Package capture reads the messages in a packet capture, as tcpdump and Wireshark write it.
//
// Append [Format] to a table of formats, or use that of package all. Robot Raconteur, over TCP or
// WebSocket, and pvAccess are found by their content on any port. Each message gets the metadata lines
// "timestamp" and "rrconv1.connection". See docs/reference/captures.md.
package capture

import (
	"errors"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture/internal/netstream"
)

const portSetting = "port"

// Format returns the format pcap, which is also pcapng. Its Source is a [*Source].
func Format() rrconv.Format {
	return rrconv.Format{
		Name: "pcap", Aliases: []string{"pcapng"}, Summary: "tcpdump and Wireshark captures",
		Extensions: []string{".pcap", ".pcapng", ".cap"}, Detect: netstream.Detect, NewSource: newSource,
		Settings: []rrconv.Setting{{
			Name: portSetting, Placeholder: "N=tangence", Reading: true,
			Usage: "read the connections on TCP port N as Tangence; may be repeated",
			Check: func(value string) error {
				_, err := parsePort(value)
				return err
			},
		}},
	}
}

func parsePort(value string) (uint16, error) {
	number, name, _ := strings.Cut(value, "=")
	port, err := strconv.ParseUint(number, 10, 16)
	if err != nil || port == 0 || !strings.EqualFold(name, tangenceName) {
		return 0, errors.New("expected a port from 1 to 65535 as in 4567=tangence; the other protocols are found by their content")
	}
	return uint16(port), nil
}
