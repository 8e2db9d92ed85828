//! Draws spans under a text, column for column.

use std::io::{self, Write};

use orbit_regex::trace::Span;
use unicode_width::UnicodeWidthStr;

use crate::terminal::{visible, width};

/// A longer text is shown only around the ends of the spans.
const MOST_CELLS: usize = 72;
const CONTEXT_CELLS: usize = 6;

const EMPTY_MARK: char = '|';

pub struct Row {
    pub label: String,
    /// In text order, without overlaps.
    pub marks: Vec<(Span, char)>,
    pub note: String,
}

impl Row {
    pub fn gap() -> Self {
        Self { label: "…".into(), marks: Vec::new(), note: String::new() }
    }

    fn ends(&self) -> impl Iterator<Item = usize> {
        let (first, last) = (self.marks.first(), self.marks.last());
        first.map(|&([start, _], _)| start).into_iter().chain(last.map(|&([_, end], _)| end))
    }

    fn mark_at(&self, offset: usize) -> Option<char> {
        let started = &self.marks[..self.marks.partition_point(|&([start, _], _)| start <= offset)];
        started.last().filter(|&&([_, end], _)| offset < end).map(|&(_, mark)| mark)
    }

    fn is_empty_at(&self, offset: usize) -> bool {
        self.marks.binary_search_by_key(&[offset; 2], |&(span, _)| span).is_ok()
    }
}

/// What a terminal draws as one unit, or a stretch that is left out.
struct Cell {
    start: usize,
    shown: String,
}

pub struct Diagram {
    cells: Vec<Cell>,
    label_width: usize,
}

impl Diagram {
    pub fn new(text: &[u8], groups: &[Row], repetitions: &[Row]) -> Self {
        let rows = || groups.iter().chain(repetitions);
        let mut ends: Vec<usize> = rows().flat_map(Row::ends).collect();
        ends.sort_unstable();
        let starts = cell_starts(text, &ends);
        let anchors: Vec<usize> =
            ends.iter().map(|end| starts.partition_point(|start| start < end)).collect();
        let is_shown = |index: usize| {
            let nearest = anchors.partition_point(|&anchor| anchor + CONTEXT_CELLS <= index);
            starts.len() <= MOST_CELLS
                || anchors.get(nearest).is_some_and(|&anchor| anchor <= index + CONTEXT_CELLS)
        };
        let mut cells = Vec::new();
        for (index, pair) in starts.windows(2).enumerate() {
            if is_shown(index) {
                cells.push(Cell {
                    start: pair[0],
                    shown: visible(&text[pair[0]..pair[1]]).into_owned(),
                });
            } else if index == 0 || is_shown(index - 1) {
                cells.push(Cell { start: pair[0], shown: "…".into() });
            }
        }
        // Room to mark an empty span at the very end.
        cells.push(Cell { start: text.len(), shown: " ".into() });
        Self { cells, label_width: rows().map(|row| row.label.width()).max().unwrap_or(0) }
    }

    pub fn write(&self, out: &mut dyn Write, rows: &[Row]) -> io::Result<()> {
        let text: String = self.cells.iter().map(|cell| cell.shown.as_str()).collect();
        self.line(out, "text", &text, "")?;
        for row in rows {
            let mut marks = String::new();
            for cell in &self.cells {
                let mark = row.mark_at(cell.start);
                let first = mark.or(row.is_empty_at(cell.start).then_some(EMPTY_MARK));
                let columns = std::iter::once(first).chain(std::iter::repeat(mark));
                marks.extend(columns.take(cell.shown.width()).map(|mark| mark.unwrap_or(' ')));
            }
            self.line(out, &row.label, &marks, &row.note)?;
        }
        Ok(())
    }

    fn line(&self, out: &mut dyn Write, label: &str, middle: &str, note: &str) -> io::Result<()> {
        let padding = " ".repeat(self.label_width.saturating_sub(label.width()));
        writeln!(out, "{}", format!("  {label}{padding}  {middle} {note}").trim_end())
    }
}

/// Where each cell starts, then the text's length. A character that joins the one before it, as
/// an accent or the parts of an emoji do, shares its cell.
fn cell_starts(text: &[u8], span_ends: &[usize]) -> Vec<usize> {
    const LONGEST_CLUSTER: usize = 64;
    let lengths = text.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
    });
    let mut starts = vec![0];
    let mut at = 0;
    for len in lengths {
        let start = starts[starts.len() - 1];
        let own = width(&text[at..at + len]);
        let joins = own == 0 || width(&text[start..at + len]) != width(&text[start..at]) + own;
        let must_show = own > 0 && span_ends.binary_search(&at).is_ok();
        if at > start && (!joins || must_show || at - start > LONGEST_CLUSTER) {
            starts.push(at);
        }
        at += len;
    }
    starts.extend((at > 0).then_some(at));
    starts
}
