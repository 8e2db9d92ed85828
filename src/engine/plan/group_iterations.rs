//! The search for every iteration of every group.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::matcher::nfa::Machine;
use crate::engine::matcher::tdfa::Tdfa;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::strategy::{Answer, Groups, Strategy};
use crate::engine::support::pool::Pool;
use crate::engine::support::{Config, Engine, Search};
use crate::error::{Error, ErrorCode};
use crate::program::{Program, Purpose};
use crate::syntax::{Ast, Node};

/// One iteration of a group.
#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    end: usize,
    /// The place, in its own column, of the iteration of the enclosing group that this lies in.
    within: usize,
}

#[derive(Clone)]
struct Column {
    /// From the last back, as they were found.
    entries: Vec<Entry>,
    /// The nearest group around this one. Group 0 has itself.
    parent: usize,
}

/// The iterations of one match, with a column for each group. An index counts from the first.
#[derive(Clone)]
pub(crate) struct IterationTable(Vec<Column>);

impl IterationTable {
    pub fn groups(&self) -> usize {
        self.0.len()
    }

    /// 0 for a group that does not exist.
    #[inline]
    pub fn count(&self, group: usize) -> usize {
        self.0.get(group).map_or(0, |column| column.entries.len())
    }

    #[inline]
    fn entry(&self, group: usize, index: usize) -> &Entry {
        &self.0[group].entries[self.count(group) - 1 - index]
    }

    #[inline]
    pub fn span(&self, group: usize, index: usize) -> Range<usize> {
        let entry = self.entry(group, index);
        entry.start..entry.end
    }

    /// The iteration of `outer` that holds an iteration of `group`, if it encloses that group.
    pub fn around(&self, group: usize, index: usize, outer: usize) -> Option<usize> {
        self.around_entry(group, self.entry(group, index), outer)
    }

    fn around_entry(&self, group: usize, entry: &Entry, outer: usize) -> Option<usize> {
        let (mut around, mut place) = (self.0[group].parent, entry.within);
        while around > outer {
            (around, place) = (self.0[around].parent, self.0[around].entries[place].within);
        }
        (around == outer && group != outer).then(|| self.count(outer) - 1 - place)
    }

    /// The iterations of `inner` that an iteration of `group` holds.
    pub fn inside(&self, group: usize, index: usize, inner: usize) -> Range<usize> {
        let entries = self.0.get(inner).map_or(&[][..], |column| &column.entries);
        let first_from = |index| {
            let is_later = |entry: &Entry| self.around_entry(inner, entry, group) >= Some(index);
            entries.len() - entries.partition_point(is_later)
        };
        first_from(index)..first_from(index + 1)
    }
}

/// What a pattern needs for this search. It is made on the first one.
pub(crate) struct GroupIterations {
    parents: Vec<usize>,
    /// `None` if no group can match twice, so that the usual search tells all.
    program: Option<Arc<Program>>,
    cache_limit: usize,
    caches: Pool<Scratch>,
}

struct Scratch {
    tdfa: Box<Tdfa>,
    machine: Machine,
    /// How many iterations each group had last time, which is a good guess at the room to make.
    counts: Vec<usize>,
}

impl GroupIterations {
    /// `pattern` has been compiled with `config`, and reports so many `groups`.
    pub fn new(pattern: &[u8], config: Config, groups: usize) -> Result<Self, Error> {
        let (parents, cache_limit) = (vec![0; groups], config.limits.cache);
        let mut this = Self { parents, program: None, cache_limit, caches: Pool::new() };
        // Only an alternation of words is compiled without a tree. It repeats nothing.
        let Some(ast) = config.parse(pattern).ok().filter(|_| groups > 1) else { return Ok(this) };
        if !this.find_parents(&ast) {
            return Ok(this);
        }
        if let Some(span) = ast.first_backref() {
            let message = "the iterations of a repeated group cannot be listed \
                in a pattern with a back-reference";
            return Err(Error::new(ErrorCode::BackReference, span, message));
        }
        let config = Config { engine: Engine::Auto, ..config };
        let source = Prepared::from_tree(ast, config, pattern.len())?.source;
        this.program = Some(Arc::new(Program::new(&source, Purpose::Iterations, &config.limits)));
        Ok(this)
    }

    /// Returns whether any group can match twice.
    fn find_parents(&mut self, ast: &Ast) -> bool {
        let (mut unvisited, mut repeats) = (vec![(ast.root, 0)], false);
        while let Some((id, mut around)) = unvisited.pop() {
            match ast[id] {
                _ if !ast.shape(id).has_group => continue,
                Node::Group { index, .. } => {
                    self.parents[index as usize] = std::mem::replace(&mut around, index as usize);
                }
                Node::Repeat(repeat) => repeats |= repeat.max.is_none_or(|max| max > 1),
                _ => {}
            }
            unvisited.extend(ast.children(id).iter().map(|&child| (child, around)));
        }
        repeats
    }

    /// `strategy` is the pattern's own.
    pub fn search(&self, strategy: &dyn Strategy, search: &Search<'_>) -> Answer<IterationTable> {
        let Some(program) = &self.program else {
            let mut table = None;
            strategy.groups(search, None, &mut |groups| table = Some(self.each_once(groups)))?;
            return Ok(table);
        };
        if search.anchored {
            return Ok(self.replay(program, search));
        }
        Ok(strategy.find(search, None)?.and_then(|span| self.replay(program, &search.within(span))))
    }

    fn each_once(&self, groups: Groups<'_>) -> IterationTable {
        let mut columns = Vec::with_capacity(self.parents.len());
        groups.for_each(|group, span| {
            let entry = span.map(|Range { start, end }| Entry { start, end, within: 0 });
            let column = |&parent| Column { entries: entry.into_iter().collect(), parent };
            columns.extend(self.parents.get(group).map(column));
        });
        IterationTable(columns)
    }

    /// The iterations of the match that starts at `search.start`.
    fn replay(&self, program: &Arc<Program>, search: &Search<'_>) -> Option<IterationTable> {
        let create = || Scratch {
            tdfa: Tdfa::new(program, self.cache_limit),
            machine: Machine::new(program),
            counts: vec![0; self.parents.len()],
        };
        self.caches.with(create, |Scratch { tdfa, machine, counts }| {
            let column = |(&count, &parent): (&usize, _)| Column {
                entries: Vec::with_capacity(count.min(search.len() + 1)),
                parent,
            };
            let mut columns: Vec<Column> = counts.iter().zip(&self.parents).map(column).collect();
            columns[0].entries.push(Entry { start: search.start, end: 0, within: 0 });
            let end = tdfa.replay(machine, search, |note, at| {
                let group = note.group();
                if note.closes() {
                    let within = columns[columns[group].parent].entries.len() - 1;
                    columns[group].entries.push(Entry { start: at, end: at, within });
                } else if let Some(entry) = columns[group].entries.last_mut() {
                    entry.start = at;
                }
            });
            counts.iter_mut().zip(&columns).for_each(|(count, own)| *count = own.entries.len());
            columns[0].entries[0].end = end?;
            Some(IterationTable(columns))
        })
    }

    /// With the calling thread's caches.
    pub fn heap_size(&self) -> usize {
        let program = self.program.as_ref().map(|own| own.heap_size() + own.source.heap_size());
        let scratch = self.caches.peek(|own| own.tdfa.usage().memory + own.machine.heap_size());
        size_of::<Self>() + program.unwrap_or(0) + scratch.unwrap_or(0)
    }
}
