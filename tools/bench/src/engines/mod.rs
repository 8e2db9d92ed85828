//! The engines under test, behind one interface.

mod c_api;
mod dynamic;
mod hyperscan;
mod matcher;
mod orbit;
mod rivals;
mod translate;

use clap::ValueEnum;

use crate::workload::Pattern;

pub use matcher::{Compiler, Runner, group_bytes};
pub use orbit::{compile as compile_orbit, orbit_builder};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Peer {
    Orbit,
    /// orbit-regex through `orbit_regnexec`
    OrbitFromC,
    Regex,
    Pcre2,
    Resharp,
    Hyperscan,
    Glibc,
    Tre,
}

impl Peer {
    pub const RIVALS: [Self; 6] =
        [Self::Regex, Self::Pcre2, Self::Resharp, Self::Hyperscan, Self::Glibc, Self::Tre];

    pub fn name(self) -> &'static str {
        match self {
            Self::Orbit => "orbit",
            Self::OrbitFromC => "orbit from C",
            Self::Regex => "regex",
            Self::Pcre2 => "PCRE2",
            Self::Resharp => "RE#",
            Self::Hyperscan => "Hyperscan",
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
            Self::Hyperscan => {
                let spelling = spellings?.hyperscan.as_ref()?;
                Box::new(|| hyperscan::compile(spelling, pattern))
            }
            Self::OrbitFromC => c_api::compiler::<c_api::Orbit>(pattern)?,
            Self::Glibc => c_api::compiler::<c_api::Glibc>(pattern)?,
            Self::Tre => c_api::compiler::<c_api::Tre>(pattern)?,
        })
    }
}

/// orbit-regex, and then those of the wanted engines that this machine has.
pub fn available(is_wanted: impl Fn(Peer) -> bool) -> Vec<Peer> {
    let is_present = |peer: Peer| {
        let missing = match peer {
            Peer::Glibc if !cfg!(target_env = "gnu") => "this is not a GNU system",
            Peer::Tre if !c_api::Tre::is_installed() => {
                "libtre.so.5 is not installed (Debian: libtre-dev)"
            }
            Peer::Hyperscan if !hyperscan::is_installed() => {
                "libhs.so.5 is not installed (Debian: libvectorscan-dev)"
            }
            _ => return true,
        };
        eprintln!("{} is left out: {missing}", peer.name());
        false
    };
    let all = Peer::value_variants().iter().copied();
    all.filter(|&peer| peer == Peer::Orbit || is_wanted(peer) && is_present(peer)).collect()
}
