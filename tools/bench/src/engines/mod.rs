//! The engines under test, behind one interface.

mod c_api;
mod rust;
mod translate;

use crate::Result;
use crate::workload::{Answer, Model, Pattern};

pub use rust::orbit_builder;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Orbit,
    /// orbit-regex through `orbit_regnexec`.
    OrbitFromC,
    Regex,
    Glibc,
    Tre,
}

impl Peer {
    pub const RIVALS: [Self; 3] = [Self::Regex, Self::Glibc, Self::Tre];

    pub fn name(self) -> &'static str {
        match self {
            Self::Orbit => "orbit",
            Self::OrbitFromC => "orbit from C",
            Self::Regex => "regex",
            Self::Glibc => "glibc",
            Self::Tre => "TRE",
        }
    }

    /// Sets up all that is not part of the engine's own work, and returns its compiler.
    pub fn prepare(self, pattern: &Pattern) -> Compiler<'_> {
        match self {
            Self::Orbit => Box::new(|| rust::Orbit::compile(pattern)),
            Self::Regex => {
                let translated = translate::to_regex_crate(pattern);
                Box::new(move || rust::RegexCrate::compile(&translated, pattern))
            }
            Self::OrbitFromC => c_api::compiler::<c_api::Orbit>(pattern),
            Self::Glibc => c_api::compiler::<c_api::Glibc>(pattern),
            Self::Tre => c_api::compiler::<c_api::Tre>(pattern),
        }
    }
}

pub type Compiler<'p> = Box<dyn Fn() -> Result<Box<dyn Runner>> + 'p>;

pub fn available(with_c_peers: bool) -> Vec<Peer> {
    let mut peers = vec![Peer::Orbit, Peer::OrbitFromC, Peer::Regex];
    if with_c_peers {
        peers.extend(cfg!(target_env = "gnu").then_some(Peer::Glibc));
        if c_api::Tre::is_installed() {
            peers.push(Peer::Tre);
        } else {
            eprintln!("TRE is left out: libtre.so.5 is not installed (Debian: libtre-dev)");
        }
    }
    peers
}

trait Matcher {
    /// The summed lengths of the first match's groups.
    fn captures(&mut self, line: &[u8]) -> Option<usize>;
    fn is_match(&mut self, line: &[u8]) -> bool;
    fn count(&mut self, text: &[u8]) -> Answer;
    fn nfa_fallbacks(&self) -> u64 {
        0
    }
}

/// Keeps the loop over the lines on the engine's side of the dynamic call.
pub trait Runner {
    fn run(&mut self, model: Model, text: &[u8], lines: &[&[u8]]) -> Answer;
    fn has_used_nfa(&self) -> bool;
}

impl<M: Matcher> Runner for M {
    fn run(&mut self, model: Model, text: &[u8], lines: &[&[u8]]) -> Answer {
        match model {
            Model::Count => self.count(text),
            Model::Test => total(lines.iter().filter(|line| self.is_match(line)).map(|_| 0)),
            Model::Captures | Model::Backref => {
                total(lines.iter().filter_map(|line| self.captures(line)))
            }
        }
    }

    fn has_used_nfa(&self) -> bool {
        self.nfa_fallbacks() > 0
    }
}

fn total(lengths: impl Iterator<Item = usize>) -> Answer {
    lengths.fold(Answer::default(), |sum, len| Answer {
        matches: sum.matches + 1,
        bytes: sum.bytes + len,
    })
}
