//! `#pragma pack`.

use crate::source::{Kind, Token};

/// The most that a field is aligned to, along a run of tokens.
#[derive(Default)]
pub(crate) struct Packing {
    /// The position from which each limit holds.
    limits: Vec<(usize, Option<u64>)>,
    /// What `push` saved, and under which label.
    saved: Vec<(Option<Token>, Option<u64>)>,
}

impl Packing {
    pub(crate) fn at(&self, position: usize) -> Option<u64> {
        self.limits[..self.limits.partition_point(|&(from, _)| from <= position)].last()?.1
    }

    /// Carries out a pragma with these `arguments`, which stands before the token at `position`.
    pub(super) fn change(&mut self, arguments: &[Token], position: usize) {
        let mut words = arguments.iter().filter(|token| token.kind == Kind::Name);
        let (action, label) = (words.next().map(|word| &*word.text), words.next());
        let current = self.at(position);
        let limit = match action {
            None => None,
            Some("push") => {
                self.saved.push((label.cloned(), current));
                current
            }
            Some("pop") => loop {
                match self.saved.pop() {
                    Some((saved, _))
                        if label.is_some_and(|it| {
                            !saved.as_ref().is_some_and(|saved| saved.is(&it.text))
                        }) => {}
                    saved => break saved.and_then(|(_, limit)| limit),
                }
            },
            Some(_) => current,
        };
        let given = arguments.iter().find_map(|token| token.text.parse::<u64>().ok());
        self.limits.push((position, given.or(limit).filter(|limit| limit.is_power_of_two())));
    }
}
