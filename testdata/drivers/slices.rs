// Slices and texts of Rust.
pub fn octal(text: &[u8]) -> bool {
    if text.len() == 0 || text[0] != b'0' { return false; }
    text[1] == b'o' // fails input
}

pub fn sum(a: u8, b: &u8) -> u8 {
    a + *b // fails caller
}

pub fn ratio(values: &mut [i16]) -> i16 {
    if values.len() < 2 || values[1] < 0 { return 0; }
    100 / (values[1] - 3) // fails caller
}

pub fn nonempty(text: &[u8]) {
    assert!(text.len() > 0); // fails caller
}
