//! Runs generated patterns through GNU grep, sed, awk and find, and through their dialects.
//!
//! These tests need the tools, so they run only with `--ignored`. `ORBIT_SEED` chooses other
//! patterns, and `--nocapture` lists those that differ.

#![cfg(unix)]

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use orbit_regex::bytes::RegexBuilder;
use orbit_regex::{Dialect, Syntax};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// For each tool and locale.
const PATTERNS: usize = 2000;
const ONE_MAY_DIFFER_IN: usize = 200;

/// Each list is as likely as any other. Every tool gets the operators of every syntax.
const PIECES: [&str; 10] = [
    "a b",
    "a b c A 1 n t é - _ , : . .",
    r"* * + ? \+ \?",
    r"( ) | \( \) \| (a) \(a\) (a|b) \(a\|b\) (b*) \(b*\) \1",
    r"^ $ ^ $ \< \> \b \B \y \` \'",
    r"{ } \{ \} {1} {2} {1,2} {,2} {2,} {2,1} {} {a} \{1\} \{2\} \{1,2\} \{,2\} \{2,1\}",
    r"[ ] [^ [ab] [^a] [a-c] []a] [a-] [c-a] [[:alpha:]] [^[:digit:]] [:alpha:] [[.a.]] [[=a=]]",
    r"[\t] [^\n] [\]] [a\-c] [\\] [\w] [\x41] [\101] \w \W \s \S \. \* \[ \\ \- \",
    r"\n \t \d \x41 \x2a \o101 \d065 \101 \cI \a \e \0 \8",
    "a b . a* .* b+",
];
/// One pattern in three is made of these alone, which is harder on a parser.
const SYMBOLS: &str = r"a a b 1 2 , . * + ? ( ) | ^ $ { } [ ] - : \ \ \ \( \) \{ \} \b n t x c";
const TEXT_CHARACTERS: &str = "abcA1nté-_,: \t*+?(){}|^$[]\\";

#[derive(Clone, Copy, Debug)]
enum Tool {
    Grep(Syntax),
    Sed(Syntax),
    PosixSed(Syntax),
    Awk,
    Find,
}

/// The lines that match, or `None` for a pattern that is refused.
type Outcome = Option<BTreeSet<String>>;

impl Tool {
    fn run(self, pattern: &str, folder: &Path, locale: &str) -> Outcome {
        let sed_script = format!("\\%{pattern}%p");
        let (program, arguments) = match self {
            Self::Grep(_) => ("grep", vec!["-e", pattern, "../lines"]),
            Self::Sed(_) => ("sed", vec!["-n", &sed_script, "../lines"]),
            Self::PosixSed(_) => ("sed", vec!["--posix", "-n", &sed_script, "../lines"]),
            Self::Awk => ("gawk", vec![r#"$0 ~ ENVIRON["PATTERN"]"#, "../lines"]),
            Self::Find => ("find", vec!["-files0-from", "../names", "-regex", pattern]),
        };
        let output = Command::new(program)
            .args((self.reading().1 == Syntax::Extended).then_some("-E"))
            .args(arguments)
            .current_dir(folder)
            .envs([("LC_ALL", locale), ("PATTERN", pattern)])
            .env_remove("POSIXLY_CORRECT")
            .output()
            .unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let is_no_match = program == "grep" && output.status.code() == Some(1);
        let lines = String::from_utf8(output.stdout).unwrap();
        (output.status.success() || is_no_match).then(|| lines.lines().map(Into::into).collect())
    }

    fn reading(self) -> (Dialect, Syntax) {
        match self {
            Self::Grep(syntax) => (Dialect::Grep, syntax),
            Self::Sed(syntax) => (Dialect::Sed, syntax),
            Self::PosixSed(syntax) => (Dialect::Posix, syntax),
            Self::Awk => (Dialect::Awk, Syntax::Basic),
            Self::Find => (Dialect::Emacs, Syntax::Basic),
        }
    }

    fn imitate(self, pattern: &str, lines: &BTreeSet<String>, locale: &str) -> Outcome {
        let (dialect, syntax) = self.reading();
        let mut builder = RegexBuilder::new(pattern);
        let regex =
            builder.dialect(dialect).syntax(syntax).utf8(locale != "C").build_fallible().ok()?;
        let matches = |line: &&String| match regex.find(line.as_bytes()).unwrap() {
            Some(found) if dialect == Dialect::Emacs => found.len() == line.len(),
            found => found.is_some(),
        };
        Some(lines.iter().filter(matches).cloned().collect())
    }

    fn generate(self, rng: &mut TestRng) -> String {
        let lists: &[&str] = if rng.random_ratio(1, 3) { &[SYMBOLS] } else { &PIECES };
        let piece = |rng: &mut TestRng| {
            let list: Vec<&str> = pick(lists, rng).split(' ').collect();
            pick(&list, rng)
        };
        let pattern: String = (0..rng.random_range(1..=6)).map(|_| piece(rng)).collect();
        match self {
            // find matches a whole name, which few patterns would do unaided.
            Self::Find if rng.random() => pattern + ".*",
            // sed predates the standard's minimal repetitions.
            Self::PosixSed(Syntax::Extended) if has_minimal_suffix(&pattern) => self.generate(rng),
            _ => pattern,
        }
    }
}

fn has_minimal_suffix(pattern: &str) -> bool {
    ["*?", "+?", "??", "}?"].iter().any(|suffix| pattern.contains(suffix))
}

fn pick<T: Copy>(choices: &[T], rng: &mut TestRng) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// Every text of up to two characters, and longer ones in which `a` and `b` are common.
fn lines(rng: &mut TestRng) -> BTreeSet<String> {
    let characters: Vec<char> = TEXT_CHARACTERS.chars().collect();
    let mut lines: BTreeSet<String> =
        ["", "a{a}", "a{1}", "{1}a", "a{2,1}", "x41", "o101"].map(Into::into).into();
    for &first in &characters {
        lines.insert(first.into());
        lines.extend(characters.iter().map(|&second| String::from_iter([first, second])));
    }
    for _ in 0..300 {
        let len = rng.random_range(3..8);
        lines.insert((0..len).map(|_| pick(&['a', 'b', pick(&characters, rng)], rng)).collect());
    }
    lines
}

/// Writes the lines for the tools to read, and for find a folder of files with those names.
fn prepare(tool: Tool, lines: &BTreeSet<String>) -> PathBuf {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("dialect-{tool:?}"));
    let folder = root.join("files");
    fs::create_dir_all(&folder).unwrap();
    let joined = |end: &str| lines.iter().flat_map(|line| [line, end]).collect::<String>();
    fs::write(root.join("lines"), joined("\n")).unwrap();
    if let Tool::Find = tool {
        fs::write(root.join("names"), joined("\0")).unwrap();
        lines.iter().for_each(|name| fs::write(folder.join(name), "").unwrap());
    }
    folder
}

fn compare(tool: Tool) {
    let seed: u64 = std::env::var("ORBIT_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let mut lines = lines(&mut rng);
    if let Tool::Find = tool {
        lines.remove("");
    }
    let folder = prepare(tool, &lines);
    let counts = ["C", "C.UTF-8"].map(|locale| {
        let (mut differing, mut matching) = (0, 0);
        for _ in 0..PATTERNS {
            let pattern = tool.generate(&mut rng);
            let theirs = tool.run(&pattern, &folder, locale);
            let ours = tool.imitate(&pattern, &lines, locale);
            matching += usize::from(theirs.as_ref().is_some_and(|lines| !lines.is_empty()));
            if theirs != ours {
                differing += 1;
                let [theirs, ours] = [theirs, ours].map(|lines| lines.map(|lines| lines.len()));
                println!("{tool:?} {locale}  {pattern}  lines: theirs {theirs:?}, ours {ours:?}");
            }
        }
        println!("{tool:?} {locale}: {differing} of {PATTERNS} differ; {matching} match a line");
        assert!(matching > PATTERNS / 10, "too few patterns match for the comparison to count");
        differing
    });
    assert!(counts.iter().all(|count| count * ONE_MAY_DIFFER_IN <= PATTERNS), "{counts:?} differ");
}

macro_rules! comparisons {
    ($($name:ident: $tool:expr,)*) => {$(
        #[test]
        #[ignore = "needs GNU grep, sed, awk and find"]
        fn $name() {
            compare($tool);
        }
    )*};
}

comparisons! {
    grep_basic: Tool::Grep(Syntax::Basic),
    grep_extended: Tool::Grep(Syntax::Extended),
    sed_basic: Tool::Sed(Syntax::Basic),
    sed_extended: Tool::Sed(Syntax::Extended),
    posix_sed_basic: Tool::PosixSed(Syntax::Basic),
    posix_sed_extended: Tool::PosixSed(Syntax::Extended),
    awk: Tool::Awk,
    find: Tool::Find,
}

#[test]
#[ignore = "needs the benchmark's data in ORBIT_SHARED"]
fn every_logcheck_rule_compiles_in_the_grep_dialect() {
    let shared = PathBuf::from(std::env::var_os("ORBIT_SHARED").expect("ORBIT_SHARED is not set"));
    let rules = fs::read_to_string(shared.join("bench/logcheck-rules.txt")).unwrap();
    assert!(rules.lines().count() > 1000);
    for rule in rules.lines() {
        let built = RegexBuilder::new(rule).dialect(Dialect::Grep).build_fallible();
        assert_eq!(built.err(), None, "{rule}");
    }
}

#[test]
fn a_dialect_is_read_from_its_name() {
    for &dialect in Dialect::ALL {
        assert_eq!(dialect.to_string().parse(), Ok(dialect));
    }
    assert!("perl".parse::<Dialect>().unwrap_err().message().contains("grep, sed"));
}

#[test]
fn a_leading_repetition_gets_a_warning_where_grep_gives_one() {
    let warning = |pattern, syntax| {
        let warning = RegexBuilder::new(pattern).dialect(Dialect::Grep).syntax(syntax).warning()?;
        assert_eq!(warning.kind(), Some(orbit_regex::ErrorKind::LeadingRepetition));
        Some(warning.span().start)
    };
    for (pattern, at) in [("*a", 0), ("a|+b", 2), ("(?a)", 1), ("^*", 1), ("{1}a", 0)] {
        assert_eq!(warning(pattern, Syntax::Extended), Some(at), "{pattern}");
    }
    for pattern in ["a*", "a$*", "{a", "[*]", r"\*"] {
        assert_eq!(warning(pattern, Syntax::Extended), None, "{pattern}");
    }
    assert_eq!(warning("*a", Syntax::Basic), None);
}
