//! How a list is searched, for a person to read.

use super::layout::Layout;
use super::rule::Rule;
use super::search::List;

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl List {
    pub fn describe(&self) -> String {
        if self.len() == 1 {
            return self.members.search(0, |only| Ok(only.describe())).unwrap_or_default();
        }
        let mut lines = vec![format!("A list of {}.", counted(self.len(), "pattern"))];
        if self.recipes[0] == self.recipes[1] {
            self.describe_layout("To search", 0, self.for_spans(), &mut lines);
        } else {
            self.describe_layout("To tell which patterns match", 1, self.for_rules(), &mut lines);
            self.describe_layout("To find where matches are", 0, self.for_spans(), &mut lines);
        }
        lines.push(match self.rules_without_literal().len() {
            0 => "Every pattern has a literal.".into(),
            count => format!(
                "With no literal worth looking for, and so run on every text: {}.",
                counted(count, "pattern")
            ),
        });
        lines.join("\n")
    }

    pub fn rules_without_literal(&self) -> Vec<usize> {
        let has_none =
            |rule: &&Rule| rule.required.is_empty() && !rule.is_in_dictionary && self.len() > 1;
        self.rules.iter().filter(has_none).map(|rule| rule.index as usize).collect()
    }

    fn describe_layout(
        &self,
        title: &str,
        recipe: usize,
        layout: &Layout,
        lines: &mut Vec<String>,
    ) {
        let filtered = self.rules.iter().filter(|rule| self.recipes[recipe].filters(rule)).count();
        let bundled: usize = layout.bundles.iter().map(|bundle| bundle.rules.len()).sum();
        lines.push(format!("{title}:"));
        if layout.uses_dictionary {
            let literals = counted(self.len() - filtered - bundled, "literal");
            lines.push(format!("  Dictionary: a trie of {literals} reads the text once."));
        }
        if let Some((filter, _)) = &layout.filter {
            lines.push(format!(
                "  Filter: one pass looks for {}, and of {} only those run whose strings it saw.",
                counted(filter.atoms(), "string"),
                counted(filtered, "pattern"),
            ));
        }
        if bundled > 0 {
            let (rules, dfas) = (counted(bundled, "pattern"), counted(layout.bundles.len(), "DFA"));
            lines.push(format!("  Unfiltered: {rules}, in {dfas}."));
        }
    }
}
