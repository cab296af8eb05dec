//! Finds texts that have come before, so that a column of a few words is read about as fast as a categorical.

const SLOT_BITS: u32 = 8;
/// Texts of up to this many bytes each have their own fingerprint.
const SHORT: usize = 7;

/// The fingerprints and places of some recent texts.
pub struct Repeats([Option<(u64, usize)>; 1 << SLOT_BITS]);

impl Repeats {
    pub fn new() -> Self {
        Self([None; _])
    }

    /// The place of a recent text that equals `text`, or else its own `place`.
    #[inline]
    pub fn find<'a>(&mut self, text: &[u8], place: usize, text_at: impl Fn(usize) -> &'a [u8]) -> usize {
        let bits = text.iter().fold(1, |bits: u64, &byte| bits.rotate_left(8) ^ u64::from(byte));
        // The top bit keeps a long text from passing for a short one.
        let print = bits | u64::from(text.len() > SHORT) << 63;
        // Fibonacci hashing.
        let slot = &mut self.0[(print.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize];
        match *slot {
            Some((known, earlier)) if known == print && (text.len() <= SHORT || text_at(earlier) == text) => {
                earlier
            }
            _ => slot.insert((print, place)).1,
        }
    }
}
