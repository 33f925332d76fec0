package yamlview_test

import (
	"fmt"
	"log"

	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview"
)

func ExampleMarshal() {
	m := model.NewMessage(model.EventReq, "robot", "moved", model.Numbers("joint_position", 0.1, 0.2))
	text, err := yamlview.Marshal(m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", text)
	// Output:
	// ---
	// rrconv: 1  # ends at ...
	// entries:
	// - type: EventReq
	//   path: robot
	//   member: moved
	//   elements:
	//   - {name: joint_position, double: [0.1, 0.2]}
	// ...
}

func ExampleUnmarshal() {
	m, err := yamlview.Unmarshal([]byte(`
entries:
- type: PropertySetReq
  member: gains
  elements:
  - {name: value, single: [1.5, 2]}
`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Values[float32](m.Find("value")))
	// Output: [1.5 2] <nil>
}
