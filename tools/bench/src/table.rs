//! Figures and Markdown tables.

use std::borrow::Borrow;

/// `None` for no values.
pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value.ln(), count + 1));
    (count > 0).then(|| (sum / f64::from(count)).exp())
}

/// `None` for no values. As the values are ratios, two in the middle give their geometric mean.
pub fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some((values[last / 2] * values[last.div_ceil(2)]).sqrt())
}

/// About three significant digits, or a dash.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        None => "–".into(),
        Some(f64::INFINITY) => "∞".into(),
        Some(value @ 100.0..) => format!("{value:.0}"),
        Some(value @ 10.0..) => format!("{value:.1}"),
        Some(value @ 0.1..) => format!("{value:.2}"),
        Some(value) => format!("{value:.3}"),
    }
}

pub fn print_header(title: &str, columns: &[impl Borrow<str>]) {
    println!(
        "\n### {title}\n\n| {} |\n|---|{}",
        columns.join(" | "),
        "--:|".repeat(columns.len() - 1)
    );
}
