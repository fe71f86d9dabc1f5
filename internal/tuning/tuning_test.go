package tuning

import (
	"reflect"
	"testing"
)

func TestMoreEffortNeverAllowsLess(t *testing.T) {
	efforts := []Effort{Low, Normal, High}
	for i, e := range efforts[1:] {
		less, more := reflect.ValueOf(efforts[i].Limits()), reflect.ValueOf(e.Limits())
		for field := range less.NumField() {
			if more.Field(field).Int() < max(less.Field(field).Int(), 1) {
				t.Errorf("effort %d has too little of %s", e, less.Type().Field(field).Name)
			}
		}
	}
}

func TestSharesGrowWithThePriority(t *testing.T) {
	for _, s := range []Share{QueryShare(), ExactShare(), BriefShare(), LongShare(), RefineShare()} {
		if routine, promising := s.Of(Routine, 1000), s.Of(Promising, 1000); routine <= 0 || promising < routine || s.Of(Asserted, 1000) < promising {
			t.Errorf("the share %v does not", s)
		}
	}
}
