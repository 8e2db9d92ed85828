//! The patterns of a list, each as it would be compiled by itself.

use std::ops::Range;
use std::sync::OnceLock;

use super::error::ListError;
use crate::engine::plan::compiled::Compiled;
use crate::engine::support::Config;
use crate::error::Error;

/// However long a list is, each of its patterns may cache this much if the limit allows.
const SMALLEST_CACHE: usize = 256 << 10;

struct Member {
    text: Range<usize>,
    written_groups: u32,
    /// Made when the pattern first wins a match that has groups, since most never do.
    compiled: OnceLock<Result<Box<Compiled>, Error>>,
}

pub(super) struct ListMembers {
    texts: Vec<u8>,
    members: Vec<Member>,
    config: Config,
}

impl ListMembers {
    pub fn new(patterns: impl Iterator<Item: AsRef<[u8]>>, mut config: Config) -> Self {
        let (mut texts, mut members) = (Vec::new(), Vec::with_capacity(patterns.size_hint().0));
        for pattern in patterns {
            let start = texts.len();
            texts.extend(pattern.as_ref());
            members.push(Member {
                text: start..texts.len(),
                written_groups: 0,
                compiled: OnceLock::new(),
            });
        }
        // The patterns divide the cache limit among them.
        let cache = config.limits.cache;
        config.limits.cache = (cache / members.len().max(1)).max(cache.min(SMALLEST_CACHE));
        Self { texts, members, config }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn text(&self, pattern: usize) -> &[u8] {
        &self.texts[self.members[pattern].text.clone()]
    }

    pub fn set_written_groups(&mut self, pattern: usize, groups: usize) {
        self.members[pattern].written_groups = groups as u32;
    }

    /// How many groups a match of the pattern reports, with group 0.
    #[inline]
    pub fn reported_groups(&self, pattern: usize) -> usize {
        if self.config.reports_groups {
            self.members[pattern].written_groups as usize + 1
        } else {
            1
        }
    }

    /// Runs a search with one pattern alone, and blames that pattern if it fails.
    #[inline(always)]
    pub fn search<R>(
        &self,
        pattern: usize,
        search: impl FnOnce(&Compiled) -> Result<R, Error>,
    ) -> Result<R, ListError> {
        let compile = || Compiled::new(self.text(pattern), self.config).map(Box::new);
        let result = match self.members[pattern].compiled.get_or_init(compile) {
            Ok(compiled) => search(compiled),
            Err(error) => Err(error.clone()),
        };
        result.map_err(|error| ListError::new(pattern, error))
    }

    pub fn memory_usage(&self) -> usize {
        let compiled =
            self.members.iter().filter_map(|member| member.compiled.get()?.as_ref().ok());
        self.texts.capacity()
            + size_of_val(&self.members[..])
            + compiled.map(|compiled| compiled.usage().memory).sum::<usize>()
    }
}
