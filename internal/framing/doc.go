// Package framing splits a stream into frames, decodes them, and recovers from damage.
//
// A [Scanner] is a machine of five states:
//
//	reading ──a frame fails──▶ skippingZeros ──other bytes──▶ searching
//	 │ ▲ ▲                          │                          │   │
//	 │ │ └────────────── a complete message starts here ──────────┘   │
//	 │ │                            │ no more input                │ no more input
//	 │ └─a later compressed stream─ ▼                              │
//	 └────────no more input───▶  ending ◀──────────────────────────┘
//	                                │
//	                             stopped
//
// The first error opens a damaged range. It stays open, and so grows, until a frame decodes again or the
// input ends, and is then reported. Without [Options.Recover] the Scanner stops as soon as it knows
// that the damage is more than a lost tail.
//
// When a frame fails, diagnose.go decides where to continue. It must not take the inside of a message
// for the log, although values may be anything, whole logs included. So it asks whether the frame's
// size is confirmed, and what becomes of the run of frames that an inner message starts:
//
//	the frame           and an inner message            is
//	decodes             runs on over the frame's end    truncated: resume at the inner one
//	decodes             does not                        complete, whatever follows it
//	fails, size is true runs to the frame's end or on   hiding messages: resume at the inner one
//	fails, size is true does not, or a limit failed it  skipped as one
//	lacks its end       runs to the end of the input    of a false size, or embeds a log: not decidable
//	lacks its end       stops short, in a valid frame   a lost tail
//	fails otherwise     exists                          hiding messages
//
// What counts as a message there is decided in evidence.go and runs.go. In a format with magic
// whose frames stand alone, it is a frame that decodes. In any other, it is a run of plausible frames
// with more in them than zeros. Both keep their work linear in the input.
package framing
