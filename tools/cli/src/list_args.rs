//! The options that give `orbit match` a list of patterns.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, FromArgMatches};

#[derive(Args)]
struct ListOptions {
    /// Search for this pattern; can be repeated, and every argument is then a FILE
    #[arg(
        short = 'e',
        long,
        value_name = "PATTERN",
        allow_hyphen_values = true,
        conflicts_with = "pattern_file",
        help_heading = "Pattern"
    )]
    regexp: Vec<OsString>,
    /// Search for each line of this file as a pattern; can be repeated, and mixed with -e
    #[arg(
        short,
        long,
        value_name = "FILE",
        conflicts_with = "pattern_file",
        help_heading = "Pattern"
    )]
    file: Vec<PathBuf>,
}

pub enum Given {
    Text(OsString),
    File(PathBuf),
}

/// The `-e` and `-f` options in the order of the command line, which numbers the patterns.
pub struct ListArgs(pub Vec<Given>);

impl ListArgs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromArgMatches for ListArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let ListOptions { regexp, file } = ListOptions::from_arg_matches(matches)?;
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let texts = positions("regexp").zip(regexp.into_iter().map(Given::Text));
        let files = positions("file").zip(file.into_iter().map(Given::File));
        let mut all: Vec<_> = texts.chain(files).collect();
        all.sort_by_key(|&(position, _)| position);
        Ok(Self(all.into_iter().map(|(_, given)| given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}

impl Args for ListArgs {
    fn augment_args(command: Command) -> Command {
        ListOptions::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        ListOptions::augment_args_for_update(command)
    }
}
