//! The names of a pattern's groups, which only the Rust syntax has.

use super::Flags;

/// The name of each group, from group 0. A clone costs nothing if no group has one.
#[derive(Clone, Debug)]
pub(crate) struct GroupNames {
    #[cfg(feature = "rust-syntax")]
    names: Option<std::sync::Arc<[Option<Box<str>>]>>,
}

impl GroupNames {
    pub const NONE: Self = Self {
        #[cfg(feature = "rust-syntax")]
        names: None,
    };
}

#[cfg(not(feature = "rust-syntax"))]
impl GroupNames {
    pub fn of(_pattern: &[u8], _flags: &Flags) -> Self {
        Self::NONE
    }

    pub fn is_empty(&self) -> bool {
        true
    }

    pub fn group(&self, _name: &[u8]) -> Option<usize> {
        None
    }
}

#[cfg(feature = "rust-syntax")]
impl GroupNames {
    pub fn of(pattern: &[u8], flags: &Flags) -> Self {
        let parser = flags.rust.filter(|_| pattern.contains(&b'<'));
        let names = parser.map(|parser| (parser.0.group_names)(pattern)).unwrap_or_default();
        Self { names: names.iter().any(Option::is_some).then(|| names.into()) }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_none()
    }

    pub fn name(&self, group: usize) -> Option<&str> {
        self.names.as_ref()?.get(group)?.as_deref()
    }

    pub fn group(&self, name: &[u8]) -> Option<usize> {
        self.names.as_ref()?.iter().position(|own| own.as_deref().map(str::as_bytes) == Some(name))
    }
}
