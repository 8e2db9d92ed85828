//! The options that say how a pattern is compiled.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use orbit_regex::bytes::RegexBuilder;
use orbit_regex::{Dialect, Syntax};

#[derive(Args, Clone)]
pub struct PatternOptions {
    /// The pattern is an extended regular expression (the default)
    #[arg(short = 'E', long, group = "syntax", help_heading = "Pattern")]
    pub extended: bool,
    /// The pattern is a basic regular expression
    #[arg(short = 'B', long, group = "syntax", help_heading = "Pattern")]
    pub basic: bool,
    /// The pattern is a fixed string
    #[arg(short = 'F', long, group = "syntax", help_heading = "Pattern")]
    pub literal: bool,
    /// The pattern is written as for Rust's regex crate, with \d, (?:...) and named groups
    #[arg(long, group = "syntax", conflicts_with_all = ["dialect", "gnu"], help_heading = "Pattern")]
    pub rust_syntax: bool,
    /// Read the pattern as this tool or library does
    #[arg(long, value_name = "NAME", value_parser = dialect_parser(), help_heading = "Pattern")]
    pub dialect: Option<Dialect>,
    /// Ignore case
    #[arg(short, long, help_heading = "Pattern")]
    pub ignore_case: bool,
    /// Match bytes in the C locale, and take the input exactly as it is
    #[arg(long, help_heading = "Pattern")]
    pub bytes: bool,
    /// ^ and $ also match beside a newline; . and [^x] match none
    #[arg(long, help_heading = "Pattern")]
    pub newline: bool,
    /// Repetitions are minimal, and a ? after one makes it greedy
    #[arg(long, help_heading = "Pattern")]
    pub minimal: bool,
    /// Accept and reject the patterns that glibc does
    #[arg(long, conflicts_with = "dialect", help_heading = "Pattern")]
    pub gnu: bool,
    /// Read the pattern from a file of one line; every argument is then a FILE
    #[arg(long, value_name = "FILE", help_heading = "Pattern")]
    pub pattern_file: Option<PathBuf>,

    /// How deeply groups and repetitions may nest
    #[arg(long, value_name = "LEVELS", help_heading = "Limits")]
    pub nest_limit: Option<usize>,
    /// How large the pattern may be with its intervals written out
    #[arg(long, value_name = "NODES", help_heading = "Limits")]
    pub size_limit: Option<usize>,
    /// How much the NFA's threads could take at worst
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    pub thread_memory_limit: Option<usize>,
    /// How much each lazy DFA may cache
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    pub cache_limit: Option<usize>,
    /// How long one search with back-references may run
    #[arg(long, value_name = "STEPS", help_heading = "Limits")]
    pub backref_work_limit: Option<u64>,
    /// How much one search with back-references may hold
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    pub backref_memory_limit: Option<usize>,
}

fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name()))
        .try_map(|name| name.parse())
}

pub fn builder(pattern: &[u8], options: &PatternOptions) -> RegexBuilder {
    let syntax = match options {
        PatternOptions { basic: true, .. } => Syntax::Basic,
        PatternOptions { literal: true, .. } => Syntax::Literal,
        PatternOptions { rust_syntax: true, .. } => Syntax::Rust,
        _ => Syntax::Extended,
    };
    let mut builder = RegexBuilder::from_bytes(pattern);
    builder
        .syntax(syntax)
        .utf8(!options.bytes)
        .case_insensitive(options.ignore_case)
        .newline(options.newline)
        .minimal(options.minimal)
        .gnu(options.gnu);
    options.dialect.map(|dialect| builder.dialect(dialect));
    options.nest_limit.map(|levels| builder.nest_limit(levels));
    options.size_limit.map(|nodes| builder.size_limit(nodes));
    options.thread_memory_limit.map(|bytes| builder.thread_memory_limit(bytes));
    options.cache_limit.map(|bytes| builder.cache_limit(bytes));
    options.backref_work_limit.map(|steps| builder.backref_work_limit(steps));
    options.backref_memory_limit.map(|bytes| builder.backref_memory_limit(bytes));
    builder
}
