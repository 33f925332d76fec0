package jsonl_test

import (
	"fmt"
	"log"

	"github.com/rrconv/rrconv/jsonl"
	"github.com/rrconv/rrconv/model"
)

func ExampleMarshal() {
	m := model.NewMessage(model.EventReq, "robot", "moved", model.Matrix("turn", []float64{0, -1}, []float64{1, 0}))
	line, err := jsonl.Marshal(m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", line)
	// Output:
	// {"message":1,"time":null,"sender":"00000000-0000-0000-0000-000000000000","sender_name":"","sender_endpoint":0,"receiver_endpoint":0,"type":"EventReq","path":"robot","member":"moved","request":0,"error":null,"values":{"turn":[[0.0,-1.0],[1.0,0.0]]}}
}
