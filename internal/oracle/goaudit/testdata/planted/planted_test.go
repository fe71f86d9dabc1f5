package planted

import "testing"

func TestAll(t *testing.T) {
	var c, none *Counter = &Counter{}, nil
	none.Add(1)
	Hides(1)
	n, _ := c.Add(2)
	if Sum(3, 3) != 9 || !Extremes(1<<64-1, -1<<63) || Ranges([]int{5, 6}, "aé") != 17 || n != 2 || Next(255) != 256 || Recovers(0)+Recovers(2) != 9 {
		t.Error("a result has changed")
	}
	for which := 0; which < 9; which++ {
		func() {
			defer func() {
				if recover() == nil {
					t.Error("no panic in case", which)
				}
			}()
			Fails(which, make([]byte, 3), 0)
		}()
	}
}
