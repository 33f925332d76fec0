// Package mcapfile reads and writes the MCAP container: records, chunks and the summary. It does not interpret payloads.
package mcapfile

// Magic starts a file of any version.
const Magic = "\x89MCAP"

const magic = Magic + "0\r\n"

const (
	opHeader        = 0x01
	opFooter        = 0x02
	opSchema        = 0x03
	opChannel       = 0x04
	opMessage       = 0x05
	opChunk         = 0x06
	opMessageIndex  = 0x07
	opChunkIndex    = 0x08
	opAttachment    = 0x09
	opStatistics    = 0x0b
	opMetadata      = 0x0c
	opSummaryOffset = 0x0e
	opDataEnd       = 0x0f
)
