//! Generated texts, and workloads on them whose answers follow from how they were made.

use crate::workload::{Answer, Model, Pattern, Workload};

/// A linear congruential generator, so that every run sees the same text.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    pub fn string(&mut self, letters: &[u8], len: usize) -> String {
        (0..len).map(|_| char::from(letters[self.below(letters.len())])).collect()
    }

    pub fn word(&mut self) -> String {
        let len = 4 + self.below(7);
        self.string(b"eeettaaooiinnsshhrrdlcumwfgypbvk", len)
    }
}

pub fn workloads() -> Vec<Workload> {
    const LINES: usize = 4000;
    let mut random = Random(1);
    let mut log = String::new();
    let (mut fields, mut errors, mut durations) = (0, 0, 0);
    for _ in 0..LINES {
        let level = ["INFO", "INFO", "INFO", "WARN", "ERROR"][random.below(5)];
        let message = (0..6).map(|_| random.word()).collect::<Vec<_>>().join(" ");
        let (module, duration) = (random.word(), random.below(5000).to_string());
        let line = format!("{level} [{module}] {message} ({duration}ms)");
        fields += line.len() + level.len() + module.len() + message.len() + duration.len();
        errors += usize::from(level == "ERROR");
        durations += duration.len() + "ms".len();
        log += &(line + "\n");
    }
    let workload = |name: &str, model, pattern, matches, bytes| Workload {
        name: name.into(),
        model,
        pattern: Pattern::new(pattern, "E"),
        haystack: log.clone().into_bytes(),
        answer: Answer { matches, bytes },
    };
    vec![
        workload(
            "log-fields",
            Model::Captures,
            r"^([A-Z]+) \[([^]]*)\] (.*) \(([0-9]+)ms\)$",
            LINES,
            fields,
        ),
        workload("durations", Model::Count, "[0-9]+ms", LINES, durations),
        workload("errors", Model::Test, r"(ERROR|FATAL) \[[a-z]+\]", errors, 0),
    ]
}
