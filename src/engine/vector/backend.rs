//! Chooses the instruction set, once, and runs scans with it.

use std::sync::atomic::{AtomicU8, Ordering};

#[allow(unused_imports, reason = "a target without vectors uses only the trait")]
use super::isa::{self, Vector};

/// Work on a text from some offset on, written once for vectors of any width and once without.
pub(super) trait Scan: Sized {
    type Output;

    /// Needs a processor with `V`'s instructions. It must be `#[inline(always)]`, with all that it
    /// calls, and use vectors in no closure: only so is it compiled with those instructions.
    unsafe fn with_vectors<V: Vector>(self, text: &[u8], at: usize) -> Self::Output;

    fn without_vectors(self, text: &[u8], at: usize) -> Self::Output;
}

/// Lists the instruction sets, best first, each with the targets that have it and the test for it.
macro_rules! backends {
    ($(#[$target:meta] $variant:ident($vector:ty, $name:literal) if $is_present:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        enum Kind {
            $(#[$target] $variant,)*
            Scalar,
        }

        impl Kind {
            const ALL: &[Self] = &[$(#[$target] Self::$variant,)* Self::Scalar];

            fn is_present(self) -> bool {
                match self {
                    $(#[$target] Self::$variant => $is_present,)*
                    Self::Scalar => true,
                }
            }
        }

        impl Backend {
            pub fn name(self) -> &'static str {
                match self.0 {
                    $(#[$target] Kind::$variant => $name,)*
                    Kind::Scalar => "none",
                }
            }

            /// The bytes in a vector, if it has vectors.
            pub fn lanes(self) -> Option<usize> {
                match self.0 {
                    $(#[$target] Kind::$variant => Some(<$vector>::LANES),)*
                    Kind::Scalar => None,
                }
            }

            #[inline(always)]
            pub(super) fn run<S: Scan>(self, scan: S, text: &[u8], at: usize) -> S::Output {
                match self.0 {
                    // SAFETY: `self` proves the instructions.
                    $(#[$target] Kind::$variant => unsafe { <$vector>::run(scan, text, at) },)*
                    Kind::Scalar => scan.without_vectors(text, at),
                }
            }
        }
    };
}

backends! {
    #[cfg(target_arch = "x86_64")]
    Avx2(isa::avx2::Avx2, "AVX2") if is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2"),
    #[cfg(target_arch = "x86_64")]
    Ssse3(isa::ssse3::Ssse3, "SSSE3") if is_x86_feature_detected!("ssse3"),
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon(isa::neon::Neon, "NEON") if true,
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(isa::simd128::Simd128, "simd128") if true,
}

/// An instruction set. Having this value proves that the processor has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Backend(Kind);

/// The index in `Kind::ALL` of the back end in use, or past its end until the processor is asked.
static IN_USE: AtomicU8 = AtomicU8::new(u8::MAX);

impl Backend {
    pub(super) const SCALAR: Self = Self(Kind::Scalar);

    /// Those that the processor has, best first.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        Kind::ALL.iter().filter(|kind| kind.is_present()).map(|&kind| Self(kind))
    }

    #[inline]
    pub fn in_use() -> Self {
        let index = usize::from(IN_USE.load(Ordering::Relaxed));
        Kind::ALL.get(index).map_or_else(Self::choose, |&kind| Self(kind))
    }

    #[cold]
    fn choose() -> Self {
        #[cfg(feature = "instrument")]
        if let Ok(name) = std::env::var("ORBIT_VECTORS") {
            force(&name).expect("ORBIT_VECTORS");
            return Self::in_use();
        }
        let best = Self::available().next().unwrap_or(Self::SCALAR);
        IN_USE.store(best.0 as u8, Ordering::Relaxed);
        best
    }
}

/// Makes the whole process use the back end of that name. Call it before compiling any pattern.
///
/// This serves the project's own benchmark, and may change in any release.
pub fn force(name: &str) -> Result<(), String> {
    let named = Backend::available().find(|backend| backend.name().eq_ignore_ascii_case(name));
    let backend = named.ok_or_else(|| {
        let names: Vec<_> = Backend::available().map(Backend::name).collect();
        format!("this processor's vectors are {}, not {name}", names.join(", "))
    })?;
    IN_USE.store(backend.0 as u8, Ordering::Relaxed);
    Ok(())
}

/// Runs a scan with the back end in use.
#[inline(always)]
pub(super) fn run<S: Scan>(scan: S, text: &[u8], at: usize) -> S::Output {
    // Scans are started every few bytes and from many places, so only the best is called directly.
    #[inline(never)]
    fn run_any<S: Scan>(scan: S, text: &[u8], at: usize) -> S::Output {
        Backend::in_use().run(scan, text, at)
    }

    match IN_USE.load(Ordering::Relaxed) {
        0 => Backend(Kind::ALL[0]).run(scan, text, at),
        _ => run_any(scan, text, at),
    }
}
