// compile: --edition=2021 -Clink-dead-code
// A function is analyzed for what the crate passes only if no other crate can reach it.
fn private(x: u8) -> u8 { x + 1 } // want panic proved
pub(crate) fn in_crate(x: u8) -> u8 { x + 1 } // want panic proved
#[inline]
fn private_inline(x: u8) -> u8 { x + 1 } // want panic proved
fn private_generic<T>(x: u8, _: T) -> u8 { x + 1 } // want panic proved
mod inner {
    pub fn not_exported(x: u8) -> u8 { x + 1 } // want panic proved
}

#[inline]
pub fn public_inline(x: u8) -> u8 { x + 1 } // want panic violated
pub fn public_generic<T>(x: u8, _: T) -> u8 { x + 1 } // want panic violated

// Other crates compile this one, with arguments of their own.
pub fn never_instantiated<T>(x: u8, _: T) -> u8 { behind(x) ^ behind_inline(x) ^ behind_generic(x, ()) }
fn behind(x: u8) -> u8 { x + 1 } // want panic unknown
#[inline]
fn behind_inline(x: u8) -> u8 { x + 1 } // want panic unknown
fn behind_generic<T>(x: u8, _: T) -> u8 { x + 1 } // want panic unknown

pub fn adder() -> impl Fn(u8) -> u8 {
    |x| x + 1 // want panic unproved
}

pub trait Step { fn step(&self, x: u8) -> u8; }
pub struct One;
impl Step for One {
    #[inline]
    fn step(&self, x: u8) -> u8 { x + 1 } // want panic unproved
}

// This runs with 0 only if a panic unwinds.
struct Guard(u8);
impl Drop for Guard {
    fn drop(&mut self) { self.0 -= 1; } // want panic unproved
}
pub fn guarded(s: &[u8]) {
    let mut guard = Guard(0);
    guard.0 = s[0] | 1;
}

pub fn caught(s: &[u8]) -> u8 {
    let mut n = 1;
    let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| { n = 0; n = s[0] | 1; }));
    n - 1 // want panic unproved
}

pub fn user() -> u8 {
    let closure = |x: u8| x + 1; // want panic proved
    private(1) ^ in_crate(1) ^ private_inline(1) ^ private_generic(1, ()) ^ inner::not_exported(1) ^ public_inline(1) ^ public_generic(1, ())
        ^ behind(1) ^ behind_inline(1) ^ behind_generic(1, ()) ^ adder()(1) ^ One.step(1) ^ closure(1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn calls() { super::private_inline(255); }
}
