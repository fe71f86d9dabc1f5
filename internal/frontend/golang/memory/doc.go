// Package memory decides which parts of Go's memory a function keeps in cells,
// and when it must forget them.
//
// A cell stands for an access path such as r.buf[r.pos].n, and holds at every moment
// what that expression would evaluate to. So it is forgotten when something may write
// the place that the path ends in, when something may write a place that the path
// reads on its way, and when a value that the path starts from is computed anew.
//
// Two places may be one if their types and their last fields agree (see [place]). A
// local variable whose address stays in sight is private: only its own name reaches it.
//
// A function's [Footprint] says what a call may write, and lists the paths from its
// parameters whose cells travel with the call. Synchronization may write anything,
// since it makes the writes of other goroutines visible; without data races nothing
// else does.
package memory
