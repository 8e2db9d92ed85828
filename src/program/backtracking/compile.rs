//! Syntax tree to backtracking instructions.

use super::ops::{BacktrackOp, ChoiceKind, Part, Run, WHOLE_MATCH};
use super::survey::{Survey, is_run};
use crate::instrument::{FastPath, takes};
use crate::program::SidePairs;
use crate::program::assembler::{Assembler, Label, Reach};
use crate::program::{Inst, Lookahead, Source};
use crate::syntax::{Ast, Node, NodeId, Repeat, SetId};

pub(super) struct Emitted {
    pub insts: Vec<Inst<BacktrackOp>>,
    pub parts: Vec<Part>,
    pub runs: Vec<Run>,
}

/// No instruction saves group 0, since the search knows both of its ends.
pub(super) fn compile(source: &Source, surveys: &[Survey]) -> Emitted {
    let ast = &source.ast;
    let consumes = surveys[ast.root.index()].consumes;
    let whole = Part { parent: WHOLE_MATCH, depth: 0, prefers_short: false, consumes };
    let out = Assembler::new(ast.len().min(4096) * 2);
    let mut compiler = Compiler {
        ast,
        surveys,
        is_weighted: ast.has_minimal(),
        parts: vec![whole],
        runs: Vec::new(),
        out,
    };
    let context = Context {
        part: WHOLE_MATCH,
        weight: 0,
        ends_part: true,
        saves: true,
        may_be_in_empty_loop: false,
    };
    compiler.out.visit(ast.root, context);
    compiler.out.emit(BacktrackOp::Accept);
    while let Some((id, context)) = compiler.out.next_node() {
        compiler.node(id, context);
    }
    let Compiler { parts, runs, out, .. } = compiler;
    let group_nodes = ast.group_nodes();
    let insts = out.finish(|op| match op {
        BacktrackOp::Char { set, .. } => Reach::Only(source.alphabet.lookahead(set)),
        BacktrackOp::Run(run) => {
            Reach::Optional(source.alphabet.lookahead(runs[run as usize].body[0]))
        }
        BacktrackOp::BackRef { group, .. } => match group_nodes[group as usize] {
            id if ast.shape(id).can_be_empty() => Reach::Optional(surveys[id.index()].consumes),
            id => Reach::Only(surveys[id.index()].consumes),
        },
        BacktrackOp::Accept => Reach::Only(Lookahead::MAY_ACCEPT),
        _ => Reach::Through,
    });
    Emitted { insts, parts, runs }
}

#[derive(Clone, Copy)]
struct Context {
    /// The innermost part around the node.
    part: u32,
    /// How many minimal repetitions add to the weight of the node's characters.
    weight: u32,
    /// The node needs no part of its own: it ends where `part` does, or its ends come in order.
    ends_part: bool,
    /// The node's groups are recorded. They are not in an iteration that another must follow.
    saves: bool,
    /// The node is inside a loop whose body can be empty.
    may_be_in_empty_loop: bool,
}

struct Compiler<'s> {
    ast: &'s Ast,
    surveys: &'s [Survey],
    is_weighted: bool,
    parts: Vec<Part>,
    runs: Vec<Run>,
    out: Assembler<BacktrackOp, Context>,
}

impl Compiler<'_> {
    fn node(&mut self, id: NodeId, context: Context) {
        let ast = self.ast;
        if !context.ends_part && !ast.is_transparent(id) {
            return self.as_part(id, ast.shape(id).reluctant, context);
        }
        match ast[id] {
            Node::Empty => {}
            Node::Set(set) => self.out.emit(BacktrackOp::Char { set, weight: context.weight }),
            Node::Look(look) => self.out.emit(BacktrackOp::Look(SidePairs::of(look))),
            Node::BackRef(group) => {
                self.out.emit(BacktrackOp::BackRef { group, weight: context.weight })
            }
            Node::Group { index, body } if context.saves => self.group(index, body, context),
            Node::Group { body, .. } => self.out.visit(body, context),
            Node::Concat(pieces) => {
                for (index, &piece) in ast[pieces].iter().enumerate() {
                    let ends_part = context.ends_part && index + 1 == ast[pieces].len();
                    self.out.visit(piece, Context { ends_part, ..context });
                }
            }
            Node::Alt(branches) => self.alternation(&ast[branches], context),
            Node::Repeat(repeat) if is_run(ast, self.surveys, repeat) => self.run(repeat, context),
            Node::Repeat(repeat) => self.repetition(repeat, context),
        }
    }

    fn group(&mut self, index: u32, body: NodeId, context: Context) {
        self.out.emit(BacktrackOp::Save(2 * index));
        self.out.visit(body, context);
        self.out.emit(BacktrackOp::Save(2 * index + 1));
    }

    /// Compiles a node whose end the rule compares.
    fn as_part(&mut self, id: NodeId, prefers_short: bool, context: Context) {
        let context = Context { ends_part: true, ..context };
        if self.surveys[id.index()].ends_in_order {
            return self.out.visit(id, context);
        }
        let part = self.parts.len() as u32;
        self.parts.push(Part {
            parent: context.part,
            depth: self.parts[context.part as usize].depth + 1,
            prefers_short,
            consumes: self.surveys[id.index()].consumes,
        });
        self.out.visit(id, Context { part, ..context });
        self.out.emit(BacktrackOp::Close(part));
    }

    fn choice(&mut self, kind: ChoiceKind, other: Label, context: Context) {
        self.out.fork(BacktrackOp::Choice { part: context.part, kind }, other);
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
        let max = repeat.max.map(|max| usize::from(max - u16::from(split_off) - min));
        // An unlimited run is remembered apart from where it began, so its first end must be like
        // the others: no enclosing iteration is still empty there, and the weight is the run's own.
        let skip = self.out.label();
        let peels = min == 0 && max.is_none() && (context.may_be_in_empty_loop || self.is_weighted);
        if peels {
            self.choice(ChoiceKind::Ordered, skip, context);
            self.out.visit(repeat.body, Context { saves: false, ..context });
        }
        if max != Some(0) {
            self.out.emit(BacktrackOp::Run(self.runs.len() as u32));
            self.runs.push(Run {
                body: self.sets_of_simple(repeat.body),
                shortest: self.ast.shape(repeat.body).min_bytes as usize,
                max,
                follows_iteration: min > 0 || peels,
                weight: context.weight,
                part: context.part,
            });
        }
        self.out.place(skip);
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

    fn repetition(&mut self, mut repeat: Repeat, context: Context) {
        let may_stop = repeat.min <= 1 && repeat.max != Some(0) && !repeat.minimal;
        if may_stop
            && self.surveys[repeat.body.index()].iterates_once()
            && takes(FastPath::OneIteration)
        {
            repeat.max = Some(1);
        }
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
            let may_be_in_empty_loop = inner.may_be_in_empty_loop || checks_emptiness;
            self.as_part(repeat.body, false, Context { may_be_in_empty_loop, ..inner });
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
