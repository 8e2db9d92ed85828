//! A shortcut that a burst of unsuitable text has paused is back in use soon after it.

use orbit_regex::Regex;
use orbit_regex::instrument::{self, FastPath};

/// The work of the automata, which is what the shortcuts spare, on one search of each line.
fn steps_on(regex: &Regex, text: &str) -> u64 {
    let before = regex.steps();
    let matches: usize = text.split('\n').map(|line| regex.find_iter(line).count()).sum();
    std::hint::black_box(matches);
    regex.steps() - before
}

#[test]
fn between_bursts_a_pattern_does_little_more_work_than_a_fresh_one() {
    let prose = "It was a dark night, and The rain fell ".repeat(50);
    for (pattern, calm, burst, shortcut) in [
        ("[A-Z]+OR [a-z]+", &prose, "ERROR in ", FastPath::Prefilter),
        ("kite|Qz", &prose, "kite", FastPath::Prefilter),
        ("^([a-z ,]|[A-Z][a-z])*Q", &prose, "Q\n", FastPath::AnchoredPrefilter),
    ] {
        let (calm, burst) = (format!("{calm}\n").repeat(300), burst.repeat(4000));
        let [fresh, veteran] = [(); 2].map(|()| Regex::new(pattern).unwrap());
        instrument::taken();
        steps_on(&fresh, &calm);
        assert!(instrument::taken().contains(&shortcut), "{pattern}");
        let at_best = steps_on(&fresh, &calm);
        assert!(at_best < calm.len() as u64 / 4, "{pattern} skips nothing: {at_best}");
        steps_on(&veteran, &calm);
        for round in 0..12 {
            steps_on(&veteran, &burst);
            let steps = steps_on(&veteran, &calm);
            assert!(steps <= 2 * at_best, "{pattern}, round {round}: {steps} against {at_best}");
        }
    }
}
