//! Runs the lines of `.dat` files against a matcher, and keeps the score.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::case::{Case, Outcome};
use super::line::{self, Line, Role, Test};

/// A case's answers, each with the name of the way it was run. With none, it is skipped.
pub type Answers = Vec<(String, Outcome)>;

pub struct Runner<'a> {
    matcher: &'a mut dyn FnMut(&Case) -> Answers,
    out: &'a mut dyn Write,
    pub passed: u64,
    pub failed: u64,
    skipped: BTreeMap<String, u64>,
    unspecified: u64,
}

/// What earlier lines of a file leave for later ones.
#[derive(Default)]
struct Context {
    place: String,
    pattern: Option<Vec<u8>>,
    utf8: bool,
    unknown_locale: Option<String>,
    /// For each open block, where it opened and whether it is being skipped.
    blocks: Vec<(String, bool)>,
    probe_passed: bool,
    has_case: bool,
}

impl Context {
    fn is_skipping(&self) -> bool {
        self.blocks.last().is_some_and(|&(_, is_skipped)| is_skipped)
    }
}

impl<'a> Runner<'a> {
    pub fn new(matcher: &'a mut dyn FnMut(&Case) -> Answers, out: &'a mut dyn Write) -> Self {
        Self { matcher, out, passed: 0, failed: 0, skipped: BTreeMap::new(), unspecified: 0 }
    }

    /// Returns whether the file held a case.
    pub fn run_file(&mut self, name: &str, content: &[u8]) -> io::Result<bool> {
        let mut context = Context::default();
        for (text, number) in content.split(|&byte| byte == b'\n').zip(1..) {
            context.place = format!("{name}:{number}");
            match line::parse(text) {
                Ok(line) => self.line(line, &mut context)?,
                Err(problem) => self.malformed(&context.place, &problem)?,
            }
        }
        for (place, _) in &context.blocks {
            self.malformed(place, "this block is never closed")?;
        }
        self.out.flush()?;
        Ok(context.has_case)
    }

    pub fn summarize(&mut self) -> io::Result<()> {
        for (reason, count) in &self.skipped {
            writeln!(self.out, "skipped {count}: {reason}")?;
        }
        if self.unspecified > 0 {
            writeln!(
                self.out,
                "not counted {}: the answer differs, but is unspecified",
                self.unspecified
            )?;
        }
        let skipped: u64 = self.skipped.values().sum();
        writeln!(self.out, "{} passed, {} failed, {skipped} skipped", self.passed, self.failed)
    }

    fn malformed(&mut self, place: &str, problem: &str) -> io::Result<()> {
        self.failed += 1;
        writeln!(self.out, "{place}: malformed line: {problem}")
    }

    fn line(&mut self, line: Line<'_>, context: &mut Context) -> io::Result<()> {
        match line {
            Line::Remark => {}
            Line::Test(test) => return self.test(test, context),
            Line::CloseBlock if context.blocks.pop().is_some() => {}
            Line::CloseBlock => return self.malformed(&context.place, "no block is open"),
            Line::Otherwise(_) if context.probe_passed || context.is_skipping() => {}
            Line::Otherwise(text) => writeln!(self.out, "{}", printable(text))?,
            Line::Locale { name, opens_block } => {
                let name = printable(name);
                let utf8 = name.to_ascii_uppercase().replace('-', "").ends_with("UTF8");
                let is_known = utf8 || name == "C" || name == "POSIX";
                if opens_block {
                    context
                        .blocks
                        .push((context.place.clone(), !is_known || context.is_skipping()));
                }
                if !context.is_skipping() {
                    (context.utf8, context.unknown_locale) = (utf8, (!is_known).then_some(name));
                }
            }
        }
        Ok(())
    }

    fn test(&mut self, test: Test<'_>, context: &mut Context) -> io::Result<()> {
        context.pattern = test.pattern.clone().or(context.pattern.take());
        let Some(pattern) = context.pattern.clone() else {
            return self.malformed(&context.place, "SAME has no pattern before it");
        };
        context.has_case = true;
        if test.role == if context.probe_passed { Role::ProbeIfFailed } else { Role::ProbeIfPassed }
        {
            return Ok(());
        }
        let mut all_passed = true;
        for mode in &test.modes {
            let mode = match &context.unknown_locale {
                _ if context.is_skipping() => Err("the block's opening case failed".to_owned()),
                Some(name) => Err(format!("locale {name} is not supported")),
                None => mode.clone(),
            };
            all_passed &= match mode {
                Ok(mode) => {
                    let (flags, subject) = (test.flags.clone(), test.subject.clone());
                    let case =
                        Case { mode, flags, utf8: context.utf8, pattern: pattern.clone(), subject };
                    self.case(&case, &test, &context.place)?
                }
                Err(reason) => self.skip(reason),
            };
        }
        match test.role {
            Role::Plain => {}
            Role::OpenBlock => context.blocks.push((context.place.clone(), !all_passed)),
            Role::Probe | Role::ProbeIfFailed | Role::ProbeIfPassed => {
                context.probe_passed = all_passed;
                if all_passed && !matches!(test.comment, b"" | b"EXPECTED") {
                    writeln!(self.out, "{}", printable(test.comment))?;
                }
            }
        }
        Ok(())
    }

    fn skip(&mut self, reason: String) -> bool {
        *self.skipped.entry(reason).or_default() += 1;
        false
    }

    /// Returns whether every answer is the expected one.
    fn case(&mut self, case: &Case, test: &Test<'_>, place: &str) -> io::Result<bool> {
        let answers = (self.matcher)(case);
        if answers.is_empty() {
            return Ok(self.skip("the matcher cannot run the case".into()));
        }
        let mut wrong: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        for (name, answer) in
            answers.iter().filter(|(_, a)| !a.satisfies(&test.expected, case.flags.spans))
        {
            wrong.entry(answer.to_string()).or_default().push(name);
        }
        if wrong.is_empty() {
            self.passed += 1;
            return Ok(true);
        }
        match test.role {
            Role::Plain if case.flags.unspecified => {
                self.unspecified += 1;
                return Ok(false);
            }
            Role::Plain => self.failed += 1,
            Role::OpenBlock => drop(self.skip("the block's opening case failed".to_owned())),
            _ => return Ok(false),
        }
        let (pattern, subject) = (printable(&case.pattern), printable(&case.subject));
        let verdict = if test.role == Role::Plain { "failed" } else { "block skipped" };
        writeln!(self.out, "{place}: {verdict}: {:?} /{pattern}/ on \"{subject}\"", case.mode)?;
        writeln!(self.out, "  expected {}", test.expected)?;
        for (answer, names) in &wrong {
            let by = if names.len() == answers.len() {
                String::new()
            } else {
                format!("  [{}]", names.join(", "))
            };
            writeln!(self.out, "  actual   {answer}{by}")?;
        }
        Ok(false)
    }
}

/// ASCII only, since the files are bytes.
fn printable(bytes: &[u8]) -> String {
    let show = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    bytes.iter().map(show).collect()
}
