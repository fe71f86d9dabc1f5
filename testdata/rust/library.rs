// compile: --edition=2021 -Clink-dead-code
// A panic in the standard library is a check on the line that calls it.
use std::collections::HashMap;

pub fn unwrapped(x: Option<u8>) -> u8 { x.unwrap() } // want panic unproved
pub fn unwrapped_ok(x: Option<u8>) -> u8 { if x.is_some() { x.unwrap() } else { 0 } } // want panic proved
pub fn tail(s: &[u8]) -> &[u8] { &s[1..] } // want panic violated
pub fn tail_ok(s: &[u8]) -> &[u8] { if s.is_empty() { s } else { &s[1..] } } // want panic proved
pub fn halves(s: &[u8]) -> u8 {
    let (left, right) = s.split_at(s.len() / 2); // want panic proved
    if left.is_empty() { return 0; }
    right[left.len() - 1] // want panic proved
}
pub fn copied(to: &mut [u8], from: &[u8]) { to.copy_from_slice(from) } // want panic violated
pub fn copied_ok(to: &mut [u8], from: &[u8]) {
    let n = to.len().min(from.len());
    to[..n].copy_from_slice(&from[..n]) // want panic proved
}
pub fn total(s: &[u8]) -> u8 { s.iter().sum() } // want panic violated
pub fn magnitude(x: i32) -> i32 { x.abs() } // want panic violated
pub fn looked_up(m: &HashMap<u8, u8>) -> u8 { m[&1] } // want panic unproved
pub fn stored(m: &mut HashMap<u8, u8>) { m.insert(1, 2); } // want panic absent

// Vectors.
pub fn filled(n: usize) -> u32 {
    let mut v = vec![0u32; n];
    for i in 0..n { v[i] = 1; } // want panic proved; want index absent
    v[n] // want panic violated
}
pub fn pushed(s: &[u8]) -> u8 {
    let mut v = Vec::new();
    for i in 0..s.len() { v.push(s[i]); } // want panic proved
    if s.len() < 2 { return 0; }
    let second = v[1]; // want panic proved
    second ^ v[2] // want panic violated
}
pub fn zeroed(v: &mut Vec<u64>) {
    for i in 0..v.len() { v[i] = 0; } // want panic proved
}
pub fn popped(v: &mut Vec<u32>) -> u32 {
    if v.is_empty() { return 0; }
    let last = v.pop().unwrap(); // want panic proved
    last ^ v[0] // want panic unproved
}
pub fn resized(v: &mut Vec<u16>) -> u16 {
    v.resize(4, 0);
    v.extend_from_slice(&[1, 2]);
    let copy = v.clone();
    let last = copy[5]; // want panic proved
    last ^ copy[6] // want panic unproved
}
pub fn removed(v: &mut Vec<u8>, i: usize) -> u8 { v.remove(i) } // want panic unproved
pub fn swapped(n: usize) -> u8 {
    let (mut a, mut b) = (vec![0; 2], vec![0; n]);
    std::mem::swap(&mut a, &mut b);
    let x = b[0]; // want panic proved
    x ^ a[0] // want panic unproved
}
pub fn replaced(v: &mut Vec<u8>, w: Vec<u8>) -> u8 {
    if v.is_empty() { return 0; }
    *v = w;
    v[0] // want panic unproved
}
pub fn listed() -> u8 {
    let v = vec![1, 2, 3];
    v[2] // want panic proved
}
pub fn collected(n: usize) -> usize {
    let v: Vec<usize> = (0..n).collect();
    if n > 0 { v[n - 1] } else { 0 } // want panic proved
}
pub struct Stack { pub items: Vec<u32>, pub top: usize }
impl Stack {
    pub fn peek(&self) -> u32 { if self.top < self.items.len() { self.items[self.top] } else { 0 } } // want panic proved
    pub fn room(&self) -> usize { self.items.len() * 4 + 1 } // want panic proved
}
pub fn empties(v: &Vec<()>) -> usize { v.len() + 1 } // want panic unproved

// Strings.
pub fn byte(s: &str) -> u8 { if s.len() > 3 { s.as_bytes()[3] } else { 0 } } // want panic proved
pub fn cut(s: &str) -> &str { if s.len() > 3 { &s[..2] } else { s } } // want panic violated
pub fn counted(s: &str) -> usize { if s.is_empty() { 0 } else { s.chars().count() - 1 } } // want panic proved
pub fn counted_bad(s: &str) -> usize { if s.len() < 2 { 0 } else { s.chars().count() - 2 } } // want panic violated
pub fn built(s: &str) -> u8 {
    let mut t = String::new();
    t.push_str(s);
    t.push('x');
    t.as_bytes()[s.len()] // want panic proved
}

// Ranges and iterators.
pub fn numbered(a: &[u32], b: &mut [u32]) {
    if b.len() < a.len() { return; }
    for (i, x) in a.iter().enumerate() { b[i] = *x; } // want panic proved
}
pub fn numbered_bad(a: &[u32], b: &mut [u32]) {
    if b.len() + 1 < a.len() { return; }
    for (i, x) in a.iter().enumerate() { b[i] = *x; } // want panic violated
}
pub fn characters(s: &str, marks: &mut [bool]) {
    if marks.len() < s.len() { return; }
    for (i, c) in s.chars().enumerate() { marks[i] = c == ' '; } // want panic proved
}
pub fn offsets(s: &str) -> u8 {
    let mut bits = 0;
    for (i, _) in s.char_indices() { bits ^= s.as_bytes()[i]; } // want panic proved
    bits
}
pub fn backward(s: &mut [u8]) {
    for i in (1..s.len()).rev() { s[i] = s[i - 1]; } // want panic proved
}
pub fn inclusive(s: &mut [u8], n: usize) {
    if n >= s.len() { return; }
    for i in 0..=n { s[i] = 0; } // want panic proved
}
pub fn inclusive_bad(s: &mut [u8]) {
    for i in 0..=s.len() { s[i] = 0; } // want panic violated
}
pub fn stepped(s: &mut [u8]) {
    for i in (0..s.len()).step_by(2) { s[i] = 0; } // want panic proved
}
pub fn pairs(s: &[u8]) -> u8 {
    let mut bits = 0;
    for w in s.windows(2) { bits ^= w[0] & w[1]; } // want panic proved
    for c in s.chunks_exact(4) { bits ^= c[3]; } // want panic proved
    for c in s.chunks(4) { bits ^= c[3]; } // want panic violated
    bits
}
pub fn zipped(a: &[u8], b: &[u8], out: &mut [u8]) {
    if out.len() < a.len() { return; }
    for (i, (x, y)) in a.iter().zip(b).enumerate() { out[i] = x ^ y; } // want panic proved
}
pub fn found(s: &[u8]) -> u8 {
    match s.iter().position(|&c| c == b'=') {
        Some(at) => s[at], // want panic proved
        None => 0,
    }
}
pub fn mapped(s: &[u8]) -> u8 {
    (0..s.len()).map(|i| s[i]).fold(0, |a, b| a ^ b) // want panic proved
}

// Only unsafe code has checks on its accesses.
pub fn raw(s: &[u8]) -> u8 { unsafe { *s.as_ptr().add(s.len()) } } // want index unproved
pub fn unchecked(s: &[u8], i: usize) -> u8 { unsafe { *s.get_unchecked(i) } } // want panic unproved

// The types' promises hold in every counterexample.
pub fn whole(s: &str) -> &str { &s[0..] } // want panic proved
pub fn referenced(x: &u8) -> u8 { *Some(x).unwrap() } // want panic proved
pub fn character(c: char) -> char { Some(c).unwrap() } // want panic proved
pub fn non_zero(n: std::num::NonZeroU8) -> u8 { n.get() - 1 } // want panic proved

// The insides of these are trusted, but not their arguments.
pub fn ranged(m: &std::collections::BTreeMap<u8, u8>) -> usize { m.range(5..2).count() } // want panic unproved
pub fn encoded() -> usize { 'é'.encode_utf8(&mut [0; 1]).len() } // want panic unproved
pub fn selected(s: &mut [u8]) { s.select_nth_unstable(7); } // want panic unproved
pub fn disjoint(m: &mut HashMap<u8, u8>) { m.get_disjoint_mut([&1, &1]); } // want panic unproved
thread_local!(static CELL: std::cell::RefCell<u8> = std::cell::RefCell::new(0));
pub fn borrowed() { CELL.with_borrow_mut(|_| ()) } // want panic unproved
