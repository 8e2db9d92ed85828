//! The search for every iteration of every group.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::matcher::nfa::Machine;
use crate::engine::matcher::tdfa::Tdfa;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::strategy::{Groups, Strategy};
use crate::engine::support::pool::Pool;
use crate::engine::support::{Config, Engine, Search};
use crate::error::{Error, ErrorCode};
use crate::program::{Program, Purpose};
use crate::syntax::{Ast, Node};

/// A thread keeps room for so many iterations of each group until its next search.
const KEPT_ITERATIONS: usize = 256;

/// One iteration of a group.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub start: usize,
    pub end: usize,
    /// The iteration of the enclosing group that it lies in.
    within: usize,
}

#[derive(Clone)]
struct Column {
    entries: Range<usize>,
    /// The nearest group around this one. Group 0 has itself.
    parent: usize,
}

/// The iterations of one match, group by group.
#[derive(Clone)]
pub(crate) struct IterationTable {
    columns: Vec<Column>,
    entries: Vec<Entry>,
}

impl IterationTable {
    pub fn groups(&self) -> usize {
        self.columns.len()
    }

    /// Empty for a group that does not exist.
    #[inline]
    pub fn of(&self, group: usize) -> &[Entry] {
        self.columns.get(group).map_or(&[], |column| &self.entries[column.entries.clone()])
    }

    /// The iteration of `outer` that holds an iteration of `group`, if it encloses that group.
    pub fn around(&self, group: usize, index: usize, outer: usize) -> Option<usize> {
        self.around_entry(group, &self.of(group)[index], outer)
    }

    fn around_entry(&self, group: usize, entry: &Entry, outer: usize) -> Option<usize> {
        let (mut around, mut index) = (self.columns[group].parent, entry.within);
        while around > outer {
            (around, index) = (self.columns[around].parent, self.of(around)[index].within);
        }
        (around == outer && group != outer).then_some(index)
    }

    /// The iterations of `inner` that an iteration of `group` holds.
    pub fn inside(&self, group: usize, index: usize, inner: usize) -> Range<usize> {
        let is_before = |entry: &Entry, index| self.around_entry(inner, entry, group) < Some(index);
        let first = |index| self.of(inner).partition_point(|entry| is_before(entry, index));
        first(index)..first(index + 1)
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
    tdfa: Tdfa,
    machine: Machine<()>,
    /// For each group, its iterations from the last back. `within` counts from the last as well.
    found: Vec<Vec<Entry>>,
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
    pub fn search(
        &self,
        strategy: &dyn Strategy,
        search: &Search<'_>,
    ) -> Result<Option<IterationTable>, Error> {
        let Some(program) = &self.program else {
            let mut table = None;
            strategy.captures(search, None, &mut |groups| table = Some(self.each_once(groups)))?;
            return Ok(table);
        };
        let ast = &program.source.ast;
        if search.anchored || ast.shape(ast.root).anchored_start {
            return Ok(self.replay(program, search));
        }
        let Some(Range { start, end }) = strategy.find(search, None)? else { return Ok(None) };
        Ok(self.replay(program, &Search { start, end, ..*search }))
    }

    fn each_once(&self, groups: Groups<'_>) -> IterationTable {
        let mut columns = Vec::with_capacity(self.parents.len());
        let mut entries = Vec::with_capacity(self.parents.len());
        groups.for_each(|group, span| {
            let (Some(&parent), first) = (self.parents.get(group), entries.len()) else { return };
            entries.extend(span.map(|Range { start, end }| Entry { start, end, within: 0 }));
            columns.push(Column { entries: first..entries.len(), parent });
        });
        IterationTable { columns, entries }
    }

    /// The iterations of the match that starts at `search.start`.
    fn replay(&self, program: &Arc<Program>, search: &Search<'_>) -> Option<IterationTable> {
        let create = || Scratch {
            tdfa: Tdfa::for_iterations(Arc::clone(program), self.cache_limit),
            machine: Machine::new(program),
            found: vec![Vec::new(); self.parents.len()],
        };
        self.caches.with(create, |Scratch { tdfa, machine, found }| {
            found[0].clear();
            found[0].push(Entry { start: search.start, end: 0, within: 0 });
            found[0][0].end = tdfa.replay(machine, search, |note, at| {
                let group = note.group();
                if note.closes() {
                    let within = found[self.parents[group]].len() - 1;
                    found[group].push(Entry { start: at, end: at, within });
                } else if let Some(entry) = found[group].last_mut() {
                    entry.start = at;
                }
            })?;
            Some(self.gather(found))
        })
    }

    /// Empties `found` into a table, from first to last.
    fn gather(&self, found: &mut [Vec<Entry>]) -> IterationTable {
        let mut columns: Vec<Column> = Vec::with_capacity(found.len());
        let mut entries = Vec::with_capacity(found.iter().map(Vec::len).sum());
        for (own, &parent) in found.iter_mut().zip(&self.parents) {
            columns.push(Column { entries: entries.len()..entries.len() + own.len(), parent });
            let around = columns[parent].entries.len();
            let turned = |entry: &Entry| Entry { within: around - 1 - entry.within, ..*entry };
            entries.extend(own.iter().rev().map(turned));
            own.clear();
            own.shrink_to(KEPT_ITERATIONS);
        }
        IterationTable { columns, entries }
    }

    /// With the calling thread's caches.
    pub fn heap_size(&self) -> usize {
        let program = self.program.as_ref().map(|own| own.heap_size() + own.source.heap_size());
        let scratch = self.caches.peek(|own| own.tdfa.heap_size() + own.machine.heap_size());
        size_of::<Self>() + program.unwrap_or(0) + scratch.unwrap_or(0)
    }
}
