//! How much memory the NFA can need to run a program, so that a limit can bound all of it.

use super::{Op, Program};
use crate::program::{Inst, Pc};

/// What a thread needs besides its row: its place in the lists of a step, its row's count of
/// owners, and the scratch for sorting. Doubled, because those lists grow by doubling.
const BYTES_PER_THREAD: usize = 72;
const BYTES_PER_INSTRUCTION: usize = 8;
pub(crate) const BYTES_PER_ORBIT_LINK: usize = 24;

/// Links are numbered in 32 bits, and one more step must fit.
const MOST_ORBIT_LINKS: usize = u32::MAX as usize / 2;

/// The sizes to which the NFA's two large tables may grow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub rows: usize,
    /// The orbits are compressed early if another step could make more links than this.
    pub orbit_links: usize,
    pub orbit_links_per_step: usize,
}

impl Room {
    pub const UNLIMITED: Self =
        Self { rows: usize::MAX, orbit_links: MOST_ORBIT_LINKS, orbit_links_per_step: 0 };

    /// Shares out `limit` bytes, or returns `None` if a single step might not fit in them.
    pub fn within(program: &Program, limit: usize) -> Option<Self> {
        let ast = &program.source.ast;
        // The two extra threads are the one that starts a match and the best match so far.
        let rows = ast.shape(ast.root).threads as usize + 2;
        let per_thread = program.columns() * size_of::<u64>() + BYTES_PER_THREAD;
        let left = limit
            .checked_sub(rows.checked_mul(per_thread)?)?
            .checked_sub(program.insts.len() * BYTES_PER_INSTRUCTION)?;
        let orbit_links = (left / BYTES_PER_ORBIT_LINK).min(MOST_ORBIT_LINKS);
        let orbit_links_per_step = orbit_links_per_step(&program.insts);
        let room = Self { rows, orbit_links, orbit_links_per_step };
        (orbit_links_per_step < orbit_links).then_some(room)
    }
}

/// A closure passes an instruction once, and then once more for each loop around it, when a better
/// thread comes round that loop. Each pass through `ExtendOrbit` makes one link.
fn orbit_links_per_step(insts: &[Inst<Op>]) -> usize {
    let mut tops_of_open_loops: Vec<Pc> = Vec::new();
    let mut links = 0usize;
    for (pc, inst) in (0..insts.len() as Pc).zip(insts).rev() {
        while tops_of_open_loops.last().is_some_and(|&top| top > pc) {
            tops_of_open_loops.pop();
        }
        let top = inst.next.min(inst.other);
        if top <= pc && !matches!(inst.op, Op::Accept) {
            tops_of_open_loops.push(top);
        }
        if matches!(inst.op, Op::ExtendOrbit(_)) {
            links = links.saturating_add(1 + tops_of_open_loops.len());
        }
    }
    links
}
