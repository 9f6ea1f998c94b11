//! Many strings in one allocation.

use std::borrow::Cow;

/// Strings laid end to end. Those never set are empty, and cost nothing when they trail.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Strings<'a> {
    pub text: Cow<'a, str>,
    pub ends: Cow<'a, [u64]>,
}

impl Strings<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.text[start as usize..end as usize]
    }

    /// Sets string `index`, which must come after all those set so far.
    #[inline]
    pub fn append(&mut self, index: usize, value: &str) {
        assert!(index >= self.len(), "texts are set once, in the order of their nodes");
        let (text, ends) = (self.text.to_mut(), self.ends.to_mut());
        ends.resize(index, text.len() as u64);
        text.push_str(value);
        ends.push(text.len() as u64);
    }
}

/// The texts of all places, or of all transitions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Nodes<'a> {
    pub ids: Strings<'a>,
    pub names: Strings<'a>,
    pub labels: Strings<'a>,
}
