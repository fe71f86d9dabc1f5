// Package cfg is the intermediate form that both front ends lower to: control
// flow graphs in static single assignment over machine integers, and nothing
// else. It has no pointers, no memory and no globals.
//
// # Values
//
// Each value has a [Type] and is a mathematical integer in that type's range.
// An operation reads its operands as those integers, whatever their types,
// computes the exact result, and wraps it into its own type. So operands need
// no common type, and a comparison is signed or unsigned as its operands are.
//
// # Memory
//
// A front end keeps what it can track in cells, which [Builder.Finish] promotes
// to values; phis are written as cells too. Tracked state that crosses a call
// travels as further parameters and results. Everything else is [OpHavoc].
//
// # Soundness
//
// Every run of the source program must be a run of its graph, for some choice
// of the havocs and inputs. In turn, a run of the graph in which no branch and
// no fatal check depends on a havoc, and which passes no [OpMayStop], must be a
// run of the source program: only such runs become counterexamples.
//
// # Normal form
//
// A finished function is reducible. Its blocks stand in weak topological order
// and its values are numbered in that order, so a loop is a contiguous range of
// both. A loop head has two predecessors, the entry and then the latch. At most
// one block returns. Conversions that keep every value are gone: an operand of
// a phi, select, call or return may have any type that the receiver's includes.
package cfg
