//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::list_args::ListArgs;
use crate::options::PatternOptions;

const EXAMPLES: &str = r#"Examples:
  orbit match '^([^ ]+) .*" ([0-9]{3}) ' access.log    show each line's groups
  orbit match --format json '([a-z]+)=([^&]*)' --all --text 'a=1&b=2'
  orbit match --replace '\2 \1' '([^,]+), (.+)' names.txt
  orbit match -c -v -f rules.txt syslog                count the lines that no rule matches
  orbit explain '(a|ab)(c|bcd)(d*)' --text abcd        why each group got its text
  orbit trace '(a|ab)*' --text aba > trace.json        tag histories as JSON
  orbit test cases.dat                                 run AT&T-style test cases

Exit status: 0 on a match, 1 on none or a failed test, 2 on an error."#;

/// The options that make no sense where only patterns are printed.
const NO_MATCH_IS_SHOWN: [&str; 5] = ["all", "count", "invert_match", "iterations", "replace"];

/// POSIX regular expressions, with the submatches that the standard prescribes
#[derive(Parser)]
#[command(name = "orbit", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Search files, standard input or a string, line by line
    #[command(after_help = EXAMPLES)]
    Match(MatchArgs),
    /// Show why each group of a match got the text that it did
    Explain(ExplainArgs),
    /// Print the tag histories of one search as JSON
    Trace(TraceArgs),
    /// Run AT&T .dat test files through every engine
    Test {
        /// The files to run; - is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(mut_arg("pattern", |arg| arg.required_unless_present_any(["regexp", "file"])))]
pub struct MatchArgs {
    #[command(flatten)]
    pub query: Query,
    #[command(flatten)]
    pub list: ListArgs,
    /// Match only where no word character touches the match on either side
    #[arg(short, long, help_heading = "Pattern")]
    pub word_regexp: bool,
    /// Match only a whole line, or with --whole a whole input
    #[arg(short = 'x', long, help_heading = "Pattern")]
    pub line_regexp: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, conflicts_with = "replace")]
    pub invert_match: bool,
    /// Lines end in NUL instead of a newline
    #[arg(short = 'z', long)]
    pub null_data: bool,
    /// Print only the number of matching lines
    #[arg(short, long, conflicts_with_all = ["replace", "format"])]
    pub count: bool,
    /// Take every match in a line, not only the first
    #[arg(short, long)]
    pub all: bool,
    /// Take the first pattern that matches anywhere in a line, not the leftmost-longest match
    #[arg(long, conflicts_with = "all", help_heading = "Lists")]
    pub first_pattern: bool,
    /// Print all the patterns that match each line, instead of a match
    #[arg(long, conflicts_with_all = NO_MATCH_IS_SHOWN, help_heading = "Lists")]
    pub which: bool,
    /// Print only how many lines each pattern matches, in all inputs together
    #[arg(long, conflicts_with_all = NO_MATCH_IS_SHOWN, conflicts_with = "which", help_heading = "Lists")]
    pub count_by_pattern: bool,
    /// Print every line, with matches replaced: & is the match, \1 to \9 its groups; \n, \t, \U, \L, \u, \l and \E are as in sed
    #[arg(
        short,
        long,
        value_name = "TEMPLATE",
        conflicts_with = "format",
        allow_hyphen_values = true
    )]
    pub replace: Option<OsString>,
    /// Show every iteration of a repeated group, not only the last
    #[arg(long, conflicts_with_all = ["count", "replace", "invert_match"])]
    pub iterations: bool,
    /// How to print matches
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Treat each input as one subject, of which only the undecided part is held
    #[arg(long)]
    pub whole: bool,
    /// How much undecided text --whole may hold [default: no limit]
    #[arg(long, value_name = "BYTES", requires = "whole", help_heading = "Limits")]
    pub hold_limit: Option<usize>,
    /// When to colour the output for people
    #[arg(long, value_name = "WHEN", default_value_t)]
    pub color: ColorChoice,
    /// Which matcher to use; the answers are the same
    #[arg(long, value_enum, default_value_t)]
    pub engine: EngineChoice,
    /// Characters between compressions of the NFA's orbits [default: 16]
    #[arg(long, value_name = "N|never", value_parser = parse_interval)]
    pub compress_every: Option<Interval>,
}

#[derive(Args)]
#[command(
    mut_arg("pattern", |arg| arg.required_unless_present_any(["regexp", "file"])),
    mut_arg("regexp", |arg| arg.help("With --plan: a pattern of a list; can be repeated")),
    mut_arg("file", |arg| arg.help("With --plan: a file with a pattern on each line; can be repeated"))
)]
pub struct ExplainArgs {
    #[command(flatten)]
    pub query: Query,
    #[command(flatten)]
    pub list: ListArgs,
    /// Print the tagged NFA for Graphviz instead; needs no text
    #[arg(long, group = "instead")]
    pub dot: bool,
    /// Print how the pattern or the list is searched for instead; needs no text
    #[arg(long, group = "instead")]
    pub plan: bool,
    /// Print a web page instead, which also steps through the search
    #[arg(long, group = "instead")]
    pub html: bool,
    /// With --html: characters between compressions of the orbits [default: 1]
    #[arg(long, value_name = "N|never", value_parser = parse_interval, requires = "html", conflicts_with_all = ["dot", "plan"])]
    pub compress_every: Option<Interval>,
}

#[derive(Args)]
pub struct TraceArgs {
    #[command(flatten)]
    pub query: Query,
    /// Characters between compressions of the orbits
    #[arg(long, value_name = "N|never", value_parser = parse_interval, default_value = "1")]
    pub compress_every: Interval,
}

/// A pattern, and what to search with it.
#[derive(Args)]
pub struct Query {
    /// The regular expression: an ERE unless -B or -F is given
    #[arg(index = 1, required_unless_present = "pattern_file")]
    pub pattern: Option<OsString>,
    /// What to search; - or none is standard input
    #[arg(index = 2, value_name = "FILE", conflicts_with = "text")]
    pub files: Vec<PathBuf>,
    /// Search this string instead of a file
    #[arg(short, long, value_name = "STRING", allow_hyphen_values = true)]
    pub text: Option<OsString>,
    #[command(flatten)]
    pub options: PatternOptions,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// The line and its groups, for people
    #[default]
    Human,
    /// A line such as (0,3)(?,?)(1,2) for each match
    Spans,
    /// A JSON object on a line for each match
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum EngineChoice {
    /// The fastest that fits
    #[default]
    Auto,
    /// The tagged NFA alone
    Nfa,
}

/// `None` is never.
#[derive(Clone, Copy)]
pub struct Interval(pub Option<NonZeroUsize>);

fn parse_interval(text: &str) -> Result<Interval, &'static str> {
    match text {
        "never" => Ok(Interval(None)),
        _ => {
            text.parse().map(|n| Interval(Some(n))).map_err(|_| "give a number from 1 up, or never")
        }
    }
}
