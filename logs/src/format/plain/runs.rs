//! Reads a run of plain lines into the tables, a piece of text at a time.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::mpsc;

use rayon::{ThreadPool, ThreadPoolBuilder};
use skewmon_compiler::spec::AgentId;
use skewmon_runtime::Table;

use super::patterns::{Patterns, Scratch};
use crate::input::lines::Lines;
use crate::rows::reader::RowReader;
use crate::rows::tables::Tables;

/// How much text a thread takes at once. With its rows it stays in the cache. Tests need many pieces.
const PIECE: usize = if cfg!(test) { 4 << 10 } else { 256 << 10 };
/// Reading the file and adding the rows take one thread, which can keep about this many busy.
const MOST_THREADS: usize = 8;
/// Where so many lines in a row have been plain, more are likely.
const LINES_BEFORE_A_RUN: u64 = 8;

/// The plain rows that a piece of text begins with.
struct Fragment {
    scratch: Scratch,
    /// For each agent, its rows.
    tables: Vec<Table>,
    /// The agents that have any.
    agents: Vec<AgentId>,
    /// How much text they took, and how much of that came before the last of them.
    bytes: usize,
    before_last: usize,
    lines: u64,
}

impl Fragment {
    fn new(rows: &RowReader) -> Self {
        let tables = rows.context.agents().map(|agent| rows.context.empty_table(agent)).collect();
        Self { scratch: Scratch::new(rows), tables, agents: Vec::new(), bytes: 0, before_last: 0, lines: 0 }
    }

    fn read(&mut self, patterns: &Patterns, text: &[u8]) {
        self.agents.drain(..).for_each(|agent| self.tables[agent].clear());
        let (mut done, mut before_last, mut lines) = (0, 0, 0);
        while let Some((agent, time, length)) = patterns.read(&text[done..], &mut self.scratch) {
            let line_end = match text[done + length..] {
                [b'\n', ..] => 1,
                [b'\r', b'\n', ..] => 2,
                _ => break,
            };
            let (table, values) = (&mut self.tables[agent], &self.scratch.values[agent]);
            match table.times().last() {
                None => self.agents.push(agent),
                Some(&latest) if time <= latest => break,
                Some(_) => {}
            }
            if table.push(time, &values.reals, &values.flags).is_err() {
                break;
            }
            (before_last, done, lines) = (done, done + length + line_end, lines + 1);
        }
        (self.bytes, self.before_last, self.lines) = (done, before_last, lines);
    }

    /// Adds the rows, unless those of some agent do not go on from its table.
    fn add_to(&self, tables: &mut Tables, rows: &mut RowReader) -> bool {
        let goes_on = self.agents.iter().all(|&agent| tables.goes_on_with(agent, &self.tables[agent]));
        if goes_on {
            self.agents.iter().for_each(|&agent| tables.extend(rows, agent, &self.tables[agent]));
        }
        goes_on
    }
}

/// Reads the runs of one source.
#[derive(Default)]
pub struct Runs {
    spare: Vec<(Fragment, Vec<u8>)>,
    /// How many bytes have been plain since the last line that was not.
    length: usize,
    /// How many lines are to be read one by one before a run is tried.
    wait: u64,
    /// Made for the first long run, unless threads would not help.
    pool: Option<Option<ThreadPool>>,
}

impl Runs {
    /// Takes note of a line that was read by itself, and says whether to try a run after it.
    pub fn is_due(&mut self, was_plain: bool) -> bool {
        if !was_plain {
            (self.length, self.wait) = (0, self.wait.max(LINES_BEFORE_A_RUN));
        }
        self.wait = self.wait.saturating_sub(1);
        self.wait == 0
    }

    /// Takes the plain lines that come next, and gives the last of them if there were any.
    pub fn read(
        &mut self,
        patterns: &Patterns,
        lines: &mut Lines<impl Read>,
        rows: &mut RowReader,
        tables: &mut Tables,
    ) -> Option<Vec<u8>> {
        let (mut fragment, text) = self.spare.pop().unwrap_or_else(|| (Fragment::new(rows), Vec::new()));
        fragment.read(patterns, lines.waiting());
        let mut last = None;
        if fragment.lines > 0 && fragment.add_to(tables, rows) {
            last = Some(lines.waiting()[fragment.before_last..fragment.bytes].to_vec());
            lines.skip(fragment.bytes, fragment.lines);
            self.length += fragment.bytes;
        } else {
            // Time does not go on at one of these lines, which must be found.
            self.wait = fragment.lines;
        }
        self.spare.push((fragment, text));
        // What threads have read ahead is wasted at a line that is not plain, so the run must have earned it.
        if self.length >= 2 * PIECE
            && let Some(pool) = self.pool.get_or_insert_with(pool)
            && self.length >= PIECE * pieces_ahead(pool)
        {
            self.length = 0;
            last = read_on_threads(pool, &mut self.spare, patterns, lines, rows, tables).or(last);
        }
        last
    }
}

/// There is none on one core, nor where several sources are already being read at once.
fn pool() -> Option<ThreadPool> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let is_useful = cores > 1 && rayon::current_thread_index().is_none();
    is_useful.then(|| ThreadPoolBuilder::new().num_threads(cores.min(MOST_THREADS)).build().ok())?
}

fn pieces_ahead(pool: &ThreadPool) -> usize {
    3 * pool.current_num_threads()
}

/// Hands pieces to the pool and adds their rows in order, up to the first line that is not plain.
fn read_on_threads(
    pool: &ThreadPool,
    spare: &mut Vec<(Fragment, Vec<u8>)>,
    patterns: &Patterns,
    lines: &mut Lines<impl Read>,
    rows: &mut RowReader,
    tables: &mut Tables,
) -> Option<Vec<u8>> {
    // From the first line that is not plain on, the text goes back to `lines`.
    let (mut pending, mut unread, mut last) = (VecDeque::new(), Vec::new(), None);
    pool.in_place_scope(|scope| {
        loop {
            while unread.is_empty() && pending.len() < pieces_ahead(pool) {
                let (mut fragment, mut text) =
                    spare.pop().unwrap_or_else(|| (Fragment::new(rows), Vec::new()));
                if !lines.take_whole_lines(&mut text, PIECE) {
                    break;
                }
                let (sender, receiver) = mpsc::sync_channel(1);
                pending.push_back(receiver);
                scope.spawn(move |_| {
                    fragment.read(patterns, &text);
                    let _ = sender.send((fragment, text));
                });
            }
            // If a thread panics, the scope passes that on.
            let Some(Ok((fragment, text))) = pending.pop_front().map(|receiver| receiver.recv()) else {
                return;
            };
            let is_added = unread.is_empty() && fragment.lines > 0 && fragment.add_to(tables, rows);
            if is_added {
                last = Some(text[fragment.before_last..fragment.bytes].to_vec());
                lines.skip(0, fragment.lines);
            }
            unread.extend_from_slice(&text[if is_added { fragment.bytes } else { 0 }..]);
            spare.push((fragment, text));
        }
    });
    lines.put_back(unread);
    last
}
