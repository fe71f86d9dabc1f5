// Clauses of Rust name slices, vectors, fields and constants.
const N: usize = 4;

// pincer:requires i < s.len()
pub fn get<'a>(s: &'a [u32], i: usize) -> u32 {
    s[i] // want panic proved
}

pub struct Ring { pub at: usize, pub slots: [u8; N], pub spare: Vec<u8> }
impl Ring {
    /// pincer:requires self.at < N && self.spare.len() > 0
    /// pincer:ensures result <= u8::MAX as usize
    #[inline(never)]
    pub fn current(&self) -> usize { self.slots[self.at] as usize } // want panic proved; want contract proved
}

pub fn user(near: bool) -> u32 {
    let a = [1, 2, 3];
    if near { return get(&a, 2); } // want contract proved
    get(&a, 3) // want contract violated
}
