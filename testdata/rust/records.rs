// Private fields keep an invariant if no other crate compiles code of their module.
pub struct Ring {
    slots: [i32; 8],
    at: usize,
}

impl Ring {
    pub fn new() -> Ring {
        Ring { slots: [0; 8], at: 0 }
    }

    pub fn put(&mut self, v: i32) {
        self.slots[self.at] = v; // want panic proved
        self.at = (self.at + 1) % 8;
    }
}

pub struct Open {
    slots: [i32; 8],
    pub at: usize,
}

impl Open {
    pub fn put(&mut self, v: i32) {
        self.slots[self.at] = v; // want panic unproved
        self.at = (self.at + 1) % 8;
    }
}

// A panic leaves this one with a bad index, and the caller may catch it.
pub struct Torn {
    slots: [i32; 8],
    at: usize,
}

impl Torn {
    pub fn new() -> Torn {
        Torn { slots: [0; 8], at: 0 }
    }

    pub fn seek(&mut self, by: usize) {
        self.at = 8;
        self.at = 7 / by;
    }

    pub fn get(&self) -> i32 {
        self.slots[self.at] // want panic unproved
    }
}

// This one is made inside another type.
pub struct Maybe {
    slots: [i32; 8],
    at: usize,
}

impl Maybe {
    pub fn new(at: usize) -> Option<Maybe> {
        Some(Maybe { slots: [0; 8], at })
    }

    pub fn put(&mut self, v: i32) {
        self.slots[self.at] = v; // want panic unproved
        self.at = (self.at + 1) % 8;
    }
}

// pincer:invariant self.at < 8
pub struct Dial { // want contract proved
    marks: [i32; 8],
    at: usize,
}

impl Dial {
    pub fn new() -> Dial { // want contract proved
        Dial { marks: [0; 8], at: 0 }
    }

    pub fn set(&mut self, at: usize) { // want contract unproved
        self.at = at;
    }

    pub fn get(&self) -> i32 {
        self.marks[self.at] // want panic proved
    }
}
