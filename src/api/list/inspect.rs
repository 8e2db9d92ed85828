//! What a list can tell about itself.

use super::regex_list::RegexList;
use crate::api::Text;

impl<T: Text + ?Sized> RegexList<T> {
    /// The indices of the patterns that can match without a literal that is worth looking for.
    /// They run on every text, and so cost the most. A list of one pattern names none. Which
    /// literals are worth it may change between releases.
    ///
    /// ```
    /// let list = orbit_regex::RegexList::new(["took [0-9]+ms", "[0-9]+s", "error|fatal"])?;
    /// assert_eq!(list.patterns_without_literal(), [1]);
    /// # Ok::<(), orbit_regex::ListError>(())
    /// ```
    pub fn patterns_without_literal(&self) -> Vec<usize> {
        self.list.rules_without_literal()
    }
}
