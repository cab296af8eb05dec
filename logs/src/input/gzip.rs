//! Undoes gzip, and hands on all that the bytes so far hold before it waits for more.
//!
//! flate2's readers ask for input before they give up what they have already inflated, which would
//! hold back the last rows of a live stream. Its writer does not.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};

use flate2::write::GzDecoder;

/// How many bytes are inflated at once. They can grow a thousandfold.
const PIECE: usize = 8 << 10;

/// The contents of gzip members that follow each other, perhaps with zeros after each, as tapes and
/// preallocated files have.
pub struct Inflated<R> {
    compressed: BufReader<R>,
    member: Option<GzDecoder<Vec<u8>>>,
    inflated: Vec<u8>,
    /// How much of `inflated` has been handed on.
    taken: usize,
}

impl<R: Read> Inflated<R> {
    pub fn new(compressed: R) -> Self {
        let compressed = BufReader::with_capacity(PIECE, compressed);
        Self { compressed, member: None, inflated: Vec::new(), taken: 0 }
    }

    /// Takes in one piece, and says whether there was any.
    fn inflate(&mut self) -> io::Result<bool> {
        let piece = self.compressed.fill_buf()?;
        let Some(member) = &mut self.member else {
            let zeros = piece.iter().take_while(|&&byte| byte == 0).count();
            let has_more = !piece.is_empty();
            self.member = (zeros < piece.len()).then(|| GzDecoder::new(Vec::new()));
            self.compressed.consume(zeros);
            return Ok(has_more);
        };
        // A member that is whole takes no further byte, so at the end of the input one is offered.
        if piece.is_empty() && !matches!(member.write(&[0]), Ok(0)) {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let used = if piece.is_empty() { 0 } else { member.write(piece)? };
        self.compressed.consume(used);
        member.flush()?;
        self.inflated.append(member.get_mut());
        if used == 0 {
            self.member.take().map(GzDecoder::finish).transpose()?;
        }
        Ok(true)
    }
}

impl<R: Read> Read for Inflated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.inflated.len() {
            self.inflated.clear();
            self.taken = 0;
            while self.inflated.is_empty() && self.inflate()? {}
        }
        let count = (&self.inflated[self.taken..]).read(buffer)?;
        self.taken += count;
        Ok(count)
    }
}
