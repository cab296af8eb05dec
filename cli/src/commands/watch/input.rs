//! The lines of standard input, up to its end or to Ctrl-C.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::{process, thread};

use super::INPUT;
use crate::failure::Message;
use crate::logs::input::{self, Bytes};
use crate::logs::lines::{LONGEST_LINE, Line, Lines};
use crate::output;

const CHUNK: usize = 64 << 10;
/// What a shell reports for a program that Ctrl-C has ended.
const EXIT_INTERRUPTED: i32 = 130;

/// What went wrong with the input.
pub enum Fault {
    /// A line is over the limit. The next can be read.
    LongLine(Message),
    /// Nothing more can be read.
    Broken(Message),
}

/// Standard input, a line at a time.
pub struct Input {
    lines: Lines<'static, Bytes<'static>>,
    is_interrupted: Rc<Cell<bool>>,
    /// The line that was last handed over, and whether the rest of a long one is still to come.
    line: Vec<u8>,
    is_skipping: bool,
}

impl Input {
    /// Starts reading and listening for signals. It waits for the first few bytes.
    pub fn open() -> Result<Self, Message> {
        let (sender, events) = mpsc::sync_channel(2);
        listen(sender.clone())?;
        // A read that blocks cannot be called off, so it gets a thread that may be left behind.
        thread::spawn(move || pump(&sender));
        let is_interrupted = Rc::new(Cell::new(false));
        let chunks = Chunks {
            events,
            chunk: Cursor::default(),
            has_ended: false,
            is_interrupted: is_interrupted.clone(),
        };
        let text = input::text(Box::new(chunks)).map_err(|error| Message::io(INPUT, &error))?;
        Ok(Self { lines: Lines::new(INPUT, text), is_interrupted, line: Vec::new(), is_skipping: false })
    }

    /// The next line, or `None` at the end of the input or after a signal.
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Fault> {
        loop {
            match self.lines.next_line() {
                Ok(None) => return Ok(None),
                Ok(Some(_)) if self.is_skipping => self.is_skipping = false,
                // Its last number may lack digits.
                Ok(Some(line)) if !line.ended && self.is_interrupted.get() => {
                    let warning = Message::new("the line was still arriving, and went unread");
                    output::warning(&warning.at_line(INPUT, line.number));
                }
                Ok(Some(Line { bytes, number, ended })) => {
                    bytes.clone_into(&mut self.line);
                    return Ok(Some(Line { bytes: &self.line, number, ended }));
                }
                Err(_) if self.is_interrupted.get() => return Ok(None),
                Err(message) => {
                    let waiting = self.lines.waiting().len();
                    if waiting <= LONGEST_LINE {
                        return Err(Fault::Broken(message));
                    }
                    self.lines.skip(waiting, 0);
                    if !std::mem::replace(&mut self.is_skipping, true) {
                        return Err(Fault::LongLine(message));
                    }
                }
            }
        }
    }
}

enum Event {
    /// What a read gave. No bytes means the end.
    Read(io::Result<Vec<u8>>),
    Signal,
}

/// The first signal ends the input behind what has been read. A second ends the program.
fn listen(sender: SyncSender<Event>) -> Result<(), Message> {
    let mut sender = Some(sender);
    let handler = move || match sender.take() {
        // The queue may be full, and this thread must stay free for the second signal.
        Some(sender) => drop(thread::spawn(move || sender.send(Event::Signal).is_ok())),
        None => process::exit(EXIT_INTERRUPTED),
    };
    ctrlc::set_handler(handler).map_err(|error| Message::new(format!("cannot listen for Ctrl-C: {error}")))
}

fn pump(sender: &SyncSender<Event>) {
    let mut buffer = vec![0; CHUNK];
    loop {
        let read = match io::stdin().read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            read => read.map(|count| buffer[..count].to_vec()),
        };
        let has_more = read.as_ref().is_ok_and(|bytes| !bytes.is_empty());
        if sender.send(Event::Read(read)).is_err() || !has_more {
            return;
        }
    }
}

/// The events as a stream of bytes.
struct Chunks {
    events: Receiver<Event>,
    chunk: Cursor<Vec<u8>>,
    has_ended: bool,
    is_interrupted: Rc<Cell<bool>>,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_ended && self.chunk.position() == self.chunk.get_ref().len() as u64 {
            self.has_ended = true;
            match self.events.recv() {
                Ok(Event::Read(bytes)) => {
                    self.chunk = Cursor::new(bytes?);
                    self.has_ended = self.chunk.get_ref().is_empty();
                }
                Ok(Event::Signal) | Err(_) => self.is_interrupted.set(true),
            }
        }
        self.chunk.read(buffer)
    }
}
