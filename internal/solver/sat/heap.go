package sat

import "github.com/pincer/pincer/internal/solver/internal/grow"

// activityHeap orders variables by how much they took part in recent conflicts.
type activityHeap struct {
	heap      []int32
	position  []int32 // by variable; −1 outside the heap
	activity  []float64
	increment float64
}

func (h *activityHeap) addVar() {
	h.position = grow.Push(h.position, -1)
	h.activity = grow.Push(h.activity, 0)
}

func (h *activityHeap) insert(v int32) {
	if h.position[v] < 0 {
		h.heap = grow.Push(h.heap, v)
		h.up(v, int32(len(h.heap)-1))
	}
}

func (h *activityHeap) bump(v int32) {
	h.activity[v] += h.increment
	if at := h.position[v]; at > 0 {
		h.up(v, at)
	}
}

// decay makes all earlier bumps count less.
func (h *activityHeap) decay() {
	const factor, ceiling = 0.95, 1e100
	if h.increment /= factor; h.increment > ceiling {
		h.increment /= ceiling
		for v := range h.activity {
			h.activity[v] /= ceiling
		}
	}
}

func (h *activityHeap) up(v, at int32) {
	for activity := h.activity[v]; at > 0; at = (at - 1) / 2 {
		parent := h.heap[(at-1)/2]
		if h.activity[parent] >= activity {
			break
		}
		h.heap[at], h.position[parent] = parent, at
	}
	h.heap[at], h.position[v] = v, at
}

func (h *activityHeap) pop() int32 {
	heap, activity := h.heap[:len(h.heap)-1], h.activity
	top, v := h.heap[0], h.heap[len(heap)]
	at := 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && activity[heap[child+1]] > activity[heap[child]] {
			child++
		}
		if activity[heap[child]] <= activity[v] {
			break
		}
		heap[at], h.position[heap[child]] = heap[child], int32(at)
		at = child
	}
	h.heap[at], h.position[v] = v, int32(at)
	h.heap, h.position[top] = heap, -1
	return top
}
