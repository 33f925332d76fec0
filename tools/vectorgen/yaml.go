package main

import (
	"math"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

const yamlEvent = "entries:\n- type: EventReq\n  path: s\n  member: m\n  elements:\n"

func yamlTolerated() []suite.Vector {
	typed := "\ufeff# typed\r\n---\r\nentries:\r\n  - member: m\r\n    path: s\r\n    type: 1131\r\n    elements:\r\n" +
		"      - uint16:\r\n          - 0x7\r\n        name: x\r\n"
	return []suite.Vector{
		tolerated("typed", "a byte-order mark, CR LF, a comment, block style, any order of keys and a hex number",
			stated(seven()), assembled("yaml", text(typed))),
		tolerated("json", "JSON, which is YAML too", stated(seven()), assembled("yaml",
			text(`{"entries": [{"type": "EventReq", "path": "s", "member": "m", "elements": [{"name": "x", "uint16": 7}]}]}`+"\n"))),
		tolerated("spellings", "text is read as it is spelled, and numbers with quotes, as YAML has them or in base64",
			stated(event(model.String("010", "yes"), model.Numbers("d", math.Inf(-1), math.Copysign(0, -1), 1.5),
				model.Numbers[int16]("b", 1, -2), model.Numbers[int16]("b", 1, -2))),
			assembled("yaml", text(yamlEvent+"  - {name: 010, string: yes}\n  - {name: d, double: [-.inf, -0.0, '1.5']}\n"+
				"  - &twice {name: b, int16: {base64: AQD+/w==}}\n  - *twice\n"))),
	}
}

func yamlInvalid() []suite.Vector {
	invalid := func(name, reason, element string) suite.Vector {
		return invalidIn("yaml")(name, reason, text(yamlEvent+"  - "+element+"\n"))
	}
	return []suite.Vector{
		invalid("syntax", "a bracket is not closed", "{name: x, uint8: [1}"),
		invalid("unknown-key", "an element has the unknown key unit", "{name: x, uint8: 1, unit: mm}"),
		invalid("two-types", "an element has two values", "{name: x, uint8: 1, int8: 1}"),
		invalid("range", "a uint8 cannot hold 256", "{name: x, uint8: 256}"),
		invalid("octal", "YAML 1.1 and 1.2 read 010 differently", "{name: x, uint8: 010}"),
	}
}
