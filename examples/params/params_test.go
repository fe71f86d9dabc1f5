package params

import "fmt"

func ExampleScanner() {
	for s := NewScanner(`charset=utf-8; title="a \"quoted\" word";broken="`); s.More(); {
		name, value, err := s.Next()
		if err != nil {
			fmt.Println("error at", s.Offset())
			break
		}
		fmt.Println(name, value)
	}
	// Output:
	// charset utf-8
	// title a "quoted" word
	// error at 48
}
