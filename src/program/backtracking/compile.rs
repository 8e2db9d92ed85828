//! Syntax tree to backtracking program.

use std::sync::Arc;

use super::survey::{Survey, survey};
use super::{BacktrackOp, BacktrackProgram, ChoiceKind, Run, Scope, WHOLE_MATCH};
use crate::program::assembler::{Assembler, Label, Reach};
use crate::program::{GroupMap, Inst, Lookahead, Source};
use crate::syntax::{Ast, Node, NodeId, Repeat, SetId};

impl BacktrackProgram {
    pub fn compile(source: &Arc<Source>, ignores_case: bool) -> Self {
        let ast = &source.ast;
        let surveys = survey(source);
        let consumes = surveys[ast.root.index()].consumes;
        let whole = Scope { parent: WHOLE_MATCH, depth: 0, prefers_short: false, consumes };
        let out = Assembler::new(ast.len().min(4096) * 2);
        let mut compiler = Compiler { ast, surveys, scopes: vec![whole], runs: Vec::new(), out };
        let context = Context { scope: WHOLE_MATCH, weight: 0, ends_scope: true, saves: true };
        compiler.group(0, ast.root, context);
        compiler.out.emit(BacktrackOp::Accept);
        while let Some((id, context)) = compiler.out.next_node() {
            compiler.node(id, context);
        }
        let Compiler { surveys, scopes, runs, out, .. } = compiler;
        let group_nodes = ast.group_nodes();
        let insts = out.finish(|op| match op {
            BacktrackOp::Char { set, .. } => Reach::Only(source.alphabet.lookahead(set)),
            BacktrackOp::Run(run) => {
                Reach::Optional(source.alphabet.lookahead(runs[run as usize].body[0]))
            }
            BacktrackOp::BackRef { group, .. } => match group_nodes[group as usize] {
                id if !ast.shape(id).can_be_empty() => Reach::Only(surveys[id.index()].consumes),
                _ => Reach::Optional(Lookahead::ANY_CHAR),
            },
            BacktrackOp::Accept => Reach::Only(Lookahead::MAY_ACCEPT),
            _ => Reach::Through,
        });
        Self {
            source: Arc::clone(source),
            live_slots: live_slots(&insts),
            leading_look: match insts.iter().find(|inst| !matches!(inst.op, BacktrackOp::Save(_))) {
                Some(&Inst { op: BacktrackOp::Look(look), .. }) => Some(look),
                _ => None,
            },
            insts,
            scopes,
            runs,
            groups: GroupMap::direct(ast.groups),
            is_weighted: ast.has_minimal(),
            ignores_case,
        }
    }
}

#[derive(Clone, Copy)]
struct Context {
    scope: u32,
    weight: u32,
    /// The node ends where its scope does, or needs no scope.
    ends_scope: bool,
    saves: bool,
}

struct Compiler<'s> {
    ast: &'s Ast,
    surveys: Vec<Survey>,
    scopes: Vec<Scope>,
    runs: Vec<Run>,
    out: Assembler<BacktrackOp, Context>,
}

impl Compiler<'_> {
    fn node(&mut self, id: NodeId, context: Context) {
        let ast = self.ast;
        if !context.ends_scope && !ast.is_transparent(id) {
            return self.scoped(id, ast.shape(id).reluctant, context);
        }
        match ast[id] {
            Node::Empty => {}
            Node::Set(set) => self.out.emit(BacktrackOp::Char { set, weight: context.weight }),
            Node::Look(look) => self.out.emit(BacktrackOp::Look(look)),
            Node::BackRef(group) => {
                self.out.emit(BacktrackOp::BackRef { group, weight: context.weight })
            }
            Node::Group { index, body } if context.saves => self.group(index, body, context),
            Node::Group { body, .. } => self.out.visit(body, context),
            Node::Concat(pieces) => {
                for (index, &piece) in ast[pieces].iter().enumerate() {
                    let ends_scope = context.ends_scope && index + 1 == ast[pieces].len();
                    self.out.visit(piece, Context { ends_scope, ..context });
                }
            }
            Node::Alt(branches) => self.alternation(&ast[branches], context),
            Node::Repeat(repeat) if self.is_run(repeat) => self.run(repeat, context),
            Node::Repeat(repeat) => self.repetition(repeat, context),
        }
    }

    fn group(&mut self, index: u32, body: NodeId, context: Context) {
        self.out.emit(BacktrackOp::Save(2 * index));
        self.out.visit(body, context);
        self.out.emit(BacktrackOp::Save(2 * index + 1));
    }

    fn scoped(&mut self, id: NodeId, prefers_short: bool, context: Context) {
        let context = Context { ends_scope: true, ..context };
        // A run tries its ends from the best down, so it needs no scope to compare them.
        let orders_itself = match self.ast[self.ast.ungrouped(id)] {
            Node::Look(_) | Node::BackRef(_) => true,
            Node::Repeat(repeat) if self.is_run(repeat) => true,
            _ => self.surveys[id.index()].is_simple,
        };
        if orders_itself {
            return self.out.visit(id, context);
        }
        let scope = self.scopes.len() as u32;
        self.scopes.push(Scope {
            parent: context.scope,
            depth: self.scopes[context.scope as usize].depth + 1,
            prefers_short,
            consumes: self.surveys[id.index()].consumes,
        });
        self.out.visit(id, Context { scope, ..context });
        self.out.emit(BacktrackOp::Close(scope));
    }

    fn choice(&mut self, kind: ChoiceKind, other: Label, context: Context) {
        self.out.fork(BacktrackOp::Choice { scope: context.scope, kind }, other);
    }

    fn alternation(&mut self, branches: &[NodeId], context: Context) {
        let end = self.out.label();
        for &branch in &branches[..branches.len() - 1] {
            let next_branch = self.out.label();
            self.choice(ChoiceKind::Ordered, next_branch, context);
            self.out.visit(branch, context);
            self.out.goto(end);
            self.out.place(next_branch);
        }
        self.out.visit(branches[branches.len() - 1], context);
        self.out.place(end);
    }

    fn is_run(&self, repeat: Repeat) -> bool {
        let is_greedy = !repeat.minimal || repeat.max == Some(repeat.min);
        is_greedy
            && repeat.max != Some(0)
            && self.surveys[repeat.body.index()].is_simple
            && !self.ast.shape(repeat.body).can_be_empty()
    }

    /// Only the last iteration's groups show, so that one is split off and the rest record nothing.
    fn run(&mut self, repeat: Repeat, context: Context) {
        let split_off = context.saves && self.ast.shape(repeat.body).has_group;
        let exit = self.out.label();
        if split_off && repeat.min == 0 {
            self.choice(ChoiceKind::Ordered, exit, context);
        }
        let min = repeat.min.saturating_sub(split_off.into());
        for _ in 0..min {
            self.out.visit(repeat.body, Context { saves: false, ..context });
        }
        let max = repeat.max.map_or(usize::MAX, |max| (max - u16::from(split_off) - min).into());
        if max > 0 {
            self.out.emit(BacktrackOp::Run(self.runs.len() as u32));
            let body = self.sets_of_simple(repeat.body);
            self.runs.push(Run { body, max, weight: context.weight, scope: context.scope });
        }
        if split_off {
            self.out.visit(repeat.body, context);
        }
        self.out.place(exit);
    }

    fn sets_of_simple(&self, root: NodeId) -> Vec<SetId> {
        let mut sets = Vec::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            match self.ast[id] {
                Node::Set(set) => sets.push(set),
                Node::Group { body, .. } => pending.push(body),
                Node::Concat(pieces) => pending.extend(self.ast[pieces].iter().rev()),
                Node::Repeat(repeat) => pending.extend((0..repeat.min).map(|_| repeat.body)),
                Node::Empty | Node::Look(_) | Node::BackRef(_) | Node::Alt(_) => {}
            }
        }
        sets
    }

    fn repetition(&mut self, repeat: Repeat, context: Context) {
        let body = self.ast.shape(repeat.body);
        let groups = self.surveys[repeat.body.index()].groups.clone();
        let copies = repeat.copies(body);
        let (top, exit) = (self.out.label(), self.out.label());
        for copy in 0..copies {
            let inner = Context { weight: context.weight + repeat.weight(body, copy), ..context };
            let loops = repeat.max.is_none() && copy + 1 == copies;
            let checks_emptiness = loops && body.can_be_empty();
            if copy >= repeat.min {
                self.iterate_or_exit(repeat, copy == 0, exit, inner);
            }
            if loops {
                self.out.place(top);
            }
            if !groups.is_empty() && (loops || copy > 0) {
                self.out.emit(BacktrackOp::Unset { from: 2 * groups.start, to: 2 * groups.end });
            }
            if checks_emptiness {
                self.out.emit(BacktrackOp::EnterLoop);
            }
            self.scoped(repeat.body, false, inner);
            if checks_emptiness {
                self.out.fork(BacktrackOp::EndLoop, exit);
            }
            if loops {
                self.iterate_or_exit(repeat, false, exit, inner);
                self.out.goto(top);
            }
        }
        self.out.place(exit);
    }

    fn iterate_or_exit(&mut self, repeat: Repeat, is_first: bool, exit: Label, inner: Context) {
        if !repeat.minimal {
            let kind = if is_first { ChoiceKind::Ordered } else { ChoiceKind::Again };
            return self.choice(kind, exit, inner);
        }
        let kind = if self.ast.shape(repeat.body).can_be_empty() {
            ChoiceKind::Ordered
        } else {
            ChoiceKind::Reluctant { weight: inner.weight }
        };
        let iterate = self.out.label();
        self.choice(kind, iterate, inner);
        self.out.goto(exit);
        self.out.place(iterate);
    }
}

fn live_slots(insts: &[Inst<BacktrackOp>]) -> Vec<u32> {
    let below = |slot: u32| 1u32.checked_shl(slot).map_or(u32::MAX, |bit| bit - 1);
    let mut live = vec![0; insts.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (pc, inst) in insts.iter().enumerate().rev() {
            let onward = live[inst.next as usize] | live[inst.other as usize];
            let here = match inst.op {
                BacktrackOp::BackRef { group, .. } => onward | 0b11 << (2 * group),
                BacktrackOp::Save(slot) => onward & !(below(slot + 1) ^ below(slot)),
                BacktrackOp::Unset { from, to } => onward & !(below(to) ^ below(from)),
                _ => onward,
            };
            changed |= std::mem::replace(&mut live[pc], here) != here;
        }
    }
    live
}
