//! Standard input, up to its end or to Ctrl-C.

use std::fmt::Display;
use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::{process, thread};

#[cfg(unix)]
use signal_hook::{consts::SIGTERM, iterator::Signals};
use skewmon_logs::live::LiveInput;

use crate::failure::Message;

/// What messages call the input.
pub const INPUT: &str = "<stdin>";

const CHUNK: usize = 64 << 10;
/// What a shell reports for a program that Ctrl-C has ended.
const EXIT_INTERRUPTED: i32 = 130;

/// Starts reading and listening for signals. It waits for the first few bytes.
pub fn open() -> Result<LiveInput<'static>, Message> {
    let (sender, events) = mpsc::sync_channel(2);
    listen(sender.clone())?;
    // A read that blocks cannot be called off, so it gets a thread that may be left behind.
    thread::spawn(move || pump(&sender));
    let is_interrupted = Arc::new(AtomicBool::new(false));
    let chunks =
        Chunks { events, chunk: Cursor::default(), has_ended: false, is_interrupted: is_interrupted.clone() };
    Ok(LiveInput::open(INPUT, chunks)?.interrupted_if(is_interrupted))
}

enum Event {
    /// What a read gave. No bytes means the end.
    Read(io::Result<Vec<u8>>),
    Signal,
}

/// The first signal ends the input behind what has been read. A second ends the program.
///
/// SIGHUP is left as it is, and so is a Ctrl-C that whoever started the program has turned off.
/// Otherwise a watch under `nohup` would end early, with verdicts on a part of its input.
fn listen(sender: SyncSender<Event>) -> Result<(), Message> {
    let sender = Arc::new(Mutex::new(Some(sender)));
    let handler = move || match sender.lock().ok().and_then(|mut sender| sender.take()) {
        // The queue may be full, and this thread must stay free for the second signal.
        Some(sender) => drop(thread::spawn(move || sender.send(Event::Signal).is_ok())),
        None => process::exit(EXIT_INTERRUPTED),
    };
    let refused = |error: &dyn Display| Message::new(format!("cannot listen for signals: {error}"));
    #[cfg(unix)]
    {
        let mut signals = Signals::new([SIGTERM]).map_err(|error| refused(&error))?;
        let handler = handler.clone();
        thread::spawn(move || signals.forever().for_each(|_| handler()));
    }
    match ctrlc::try_set_handler(handler) {
        Ok(()) | Err(ctrlc::Error::MultipleHandlers) => Ok(()),
        Err(error) => Err(refused(&error)),
    }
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
    is_interrupted: Arc<AtomicBool>,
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
                Ok(Event::Signal) | Err(_) => self.is_interrupted.store(true, Ordering::Relaxed),
            }
        }
        self.chunk.read(buffer)
    }
}
