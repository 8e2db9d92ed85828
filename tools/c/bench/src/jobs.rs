//! The commands that are timed.

pub struct Job {
    pub name: &'static str,
    /// A program and its arguments. It runs in a folder that has the [`INPUTS`].
    pub command: &'static [&'static str],
}

/// The name of each input, the haystack that it is made of, and how many times that is repeated.
pub const INPUTS: [(&str, &str, usize); 5] = [
    ("log", "access.log", 8),
    ("english", "sherlock.txt", 2),
    ("russian", "ru-huge.txt", 2),
    ("source", "source.txt", 1),
    ("short", "service.log", 1),
];

/// Run once by `sh` in that folder, to make the other inputs.
pub const SETUP: &str = r"
    head -n 1 log > line
    head -n 1 russian > russian-line
    tr -d '\n' < english > long-line
    tr 0-9 1-90 < log > changed-log
    printf '%s\n' ',s/\([a-z]*\) \([a-z]*\)/\2 \1/' ,p Q > ed-script
    mkdir -p tree && (cd tree && split -l 3 ../source && for name in x*; do mv $name $name.rs; done)
    mkdir -p few && split -n l/40 source few/";

const LOG_FIELDS: &str =
    r#"s/^([^ ]+) [^ ]+ [^ ]+ \[([^]]+)\] "([A-Z]+) ([^ "]+)[^"]*" ([0-9]{3}) .*/\1 \3 \4 \5/"#;
const SWAP_WORDS: &str = r"s/([[:alpha:]]+) ([[:alpha:]]+)/\2 \1/g";
const BASH_LOOP: &str = r"for ((i = 0; i < 20000; i++)); do
    [[ key_$i=value =~ ^([[:alnum:]_]+)=(.*)$ ]] && last=${BASH_REMATCH[1]}; done; echo $last";
const BASH_FRESH: &str = r"for ((i = 0; i < 5000; i++)); do
    [[ key_$i=value =~ ^([[:alnum:]_]+)$i=(.*)$ ]] && last=${BASH_REMATCH[1]}; done; echo $last";

const fn job(name: &'static str, command: &'static [&'static str]) -> Job {
    Job { name, command }
}

pub const JOBS: &[Job] = &[
    job("sed: log fields", &["sed", "-E", LOG_FIELDS, "log"]),
    job("sed: swap words", &["sed", "-E", SWAP_WORDS, "english"]),
    job("sed: swap words, Russian", &["sed", "-E", SWAP_WORDS, "russian"]),
    job("sed: swap words, one long line", &["sed", "-E", SWAP_WORDS, "long-line"]),
    job("sed: empty matches, one long line", &["sed", "s/[a-z]*/X/g", "long-line"]),
    job("sed: an empty match at every byte", &["sed", "s/ *//g", "long-line"]),
    job("sed: a literal", &["sed", "s/the/THE/g", "english"]),
    job("sed: trim", &["sed", "s/^ *//; s/ *$//", "source"]),
    job("grep -oE: addresses", &["grep", "-oE", r"[0-9]+(\.[0-9]+){3}", "log"]),
    job("grep -oE: words", &["grep", "-oE", "[A-Za-z]+ing", "english"]),
    job("grep -oE: URLs", &["grep", "-oE", r#"https?://[^ "]+"#, "log"]),
    job("grep: doubled words", &["grep", "-E", r"\b([a-z]+) \1\b", "english"]),
    job("diff -I", &["diff", "-I", r"^[0-9.]* .*\(GET\|POST\) /[a-z]*/", "log", "changed-log"]),
    job("find -regex", &["find", "tree", "-regex", r".*/x[a-m]+\.\(rs\|c\)"]),
    job("ed", &["sh", "-c", "exec ed -s english < ed-script"]),
    job("file", &["sh", "-c", "exec file few/*"]),
    job("git grep", &["git", "grep", "--no-index", "--threads=1", "-E", r"fn [a-z_]+\(", "source"]),
    job("busybox awk", &["busybox", "awk", r#"{ gsub(/[0-9]+/, "N"); print }"#, "log"]),
    job("bash: =~ loop", &["bash", "-c", BASH_LOOP]),
    job("bash: =~ loop, nocasematch", &["bash", "-O", "nocasematch", "-c", BASH_LOOP]),
    job("bash: a new pattern each time", &["bash", "-c", BASH_FRESH]),
    job("start-up: sed, one line", &["sed", "-E", LOG_FIELDS, "line"]),
    job("start-up: sed, one Russian line", &["sed", "-E", SWAP_WORDS, "russian-line"]),
    job("start-up: grep, 24 kB", &["grep", "-c", "error", "short"]),
    job("start-up: no pattern", &["cat", "line"]),
];
