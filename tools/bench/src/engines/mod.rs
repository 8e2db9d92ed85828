//! The engines under test, behind one interface.

mod c_api;
mod matcher;
mod orbit;
mod rivals;
mod translate;

use crate::workload::Pattern;

pub use matcher::{Compiler, Runner};
pub use orbit::orbit_builder;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Orbit,
    /// orbit-regex through `orbit_regnexec`.
    OrbitFromC,
    Regex,
    Pcre2,
    Resharp,
    Glibc,
    Tre,
}

impl Peer {
    pub const RIVALS: [Self; 5] = [Self::Regex, Self::Pcre2, Self::Resharp, Self::Glibc, Self::Tre];

    pub fn name(self) -> &'static str {
        match self {
            Self::Orbit => "orbit",
            Self::OrbitFromC => "orbit from C",
            Self::Regex => "regex",
            Self::Pcre2 => "PCRE2",
            Self::Resharp => "RE#",
            Self::Glibc => "glibc",
            Self::Tre => "TRE",
        }
    }

    pub fn is_rival(self) -> bool {
        Self::RIVALS.contains(&self)
    }

    /// Sets up all that is not the engine's own work, such as the locale, and returns its
    /// compiler. `None` if the pattern is not spelled for this engine.
    pub fn prepare(self, pattern: &Pattern) -> Option<Compiler<'_>> {
        let spellings = pattern.spellings.as_ref();
        Some(match self {
            Self::Orbit => Box::new(|| orbit::compile(pattern)),
            Self::Regex => {
                let spelling = match spellings {
                    Some(spellings) => spellings.regex.clone()?,
                    None => translate::to_regex_crate(pattern),
                };
                Box::new(move || rivals::compile_regex(&spelling, pattern))
            }
            Self::Pcre2 => {
                let spelling = spellings?.pcre2.as_ref()?;
                Box::new(|| rivals::compile_pcre2(spelling, pattern))
            }
            Self::Resharp => {
                let spelling = spellings?.resharp.as_ref()?;
                Box::new(|| rivals::compile_resharp(spelling, pattern))
            }
            Self::OrbitFromC => c_api::compiler::<c_api::Orbit>(pattern),
            Self::Glibc => c_api::compiler::<c_api::Glibc>(pattern),
            Self::Tre => c_api::compiler::<c_api::Tre>(pattern),
        })
    }
}

/// The engines that this machine has, orbit-regex first.
pub fn available(with_c_peers: bool) -> Vec<Peer> {
    let mut peers = vec![Peer::Orbit, Peer::OrbitFromC, Peer::Regex, Peer::Pcre2, Peer::Resharp];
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
