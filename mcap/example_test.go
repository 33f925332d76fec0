package mcap_test

import (
	"fmt"
	"log"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/mcap"
	"github.com/rrconv/rrconv/model"
)

func ExampleFormat() {
	r, err := rrconv.Open("testdata/zstd.mcap", rrconv.ReadOptions{
		Formats: append(rrconv.Formats(), mcap.Format()),
		Filter:  &rrconv.Filter{Topics: []string{"/arm/state"}, Until: "2s"},
	})
	if err != nil {
		log.Panic(err)
	}
	defer r.Close()
	for m, err := range r.All() {
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(model.Value[float64](m.Find("gain")))
	}
	// Output:
	// -1 <nil>
	// -1.5 <nil>
}
