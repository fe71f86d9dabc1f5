// Package cfg is the intermediate form that both front ends lower to: control
// flow graphs in static single assignment over machine integers and pointers.
// A function without pointers is in integer form, which is all that the provers read.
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
// Local variables and phis are written as cells, which [Builder.Finish] promotes
// to values. All other state lives in objects: arrays of bytes, each an instance of
// an [Object]. A pointer is null, or an offset into one of them. An access through
// null ends the run, or in a typed program, at a fixed offset, does nothing. One outside the pointer's object is taken not to happen:
// a front end puts a check before it. Offsets never lead to or from null.
//
// Outside code reaches the objects that have escaped and the public globals. A
// pointer that is a havoc or an input is null, or points into one of those or into
// the outside's own memory. An indeterminate one is never accessed.
//
// Package memory turns a program with pointers into integer form.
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
