//! Opens the traces that the released command wrote. `.ci/checks/60-promise` builds and runs this.

use orbit_regex::trace::Trace;
use serde_json::Value;

/// Whether `new` says all that `old` does. A later release may add fields.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().all(|(name, old)| new.get(name).is_some_and(|new| keeps(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn released_traces_open_and_lose_nothing() {
    let traces = std::fs::read_to_string("traces.jsonl").unwrap();
    assert!(!traces.is_empty());
    for written in traces.lines() {
        let trace: Trace = serde_json::from_str(written).unwrap();
        let (old, new) = (serde_json::from_str(written), serde_json::to_value(&trace));
        assert!(keeps(&old.unwrap(), &new.unwrap()), "{written}");
    }
}
