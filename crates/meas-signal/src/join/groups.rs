//! The group of a joined channel, which must not say of all observations what holds for the first.

use std::{collections::HashMap, sync::Arc};

use meas_core::Group;

use super::overlap::Part;
use crate::inputs::{Chosen, shared};

/// For each group that a joined channel begins in, by input and id, what its sequels have in common.
#[derive(Default)]
pub(super) struct CommonGroups(HashMap<(usize, String), Arc<Group>>);

impl CommonGroups {
    pub(super) fn add(&mut self, input: usize, first: &Arc<Group>, parts: &[Part]) {
        let common = self.0.entry((input, first.id().to_owned())).or_insert_with(|| first.clone());
        for other in parts.iter().filter_map(|part| part.piece.timing.group.as_deref()) {
            let has = |(name, value)| other.properties().iter().any(|own| own == (name, value));
            let is_covered = (common.name() == other.name()
                || common.name() == fallback_name(common))
                && (common.comment() == other.comment() || common.comment().is_empty())
                && common.properties().iter().all(has);
            if !is_covered {
                *common = Arc::new(in_common(common, other));
            }
        }
    }

    pub(super) fn apply(&self, one: Chosen) -> Chosen {
        let key = one.channel.group().map(|group| (one.input, group.id().to_owned()));
        match key.and_then(|key| self.0.get(&key)) {
            Some(common) => Chosen { channel: one.channel.with_group(common.clone()), ..one },
            None => one,
        }
    }
}

fn in_common(first: &Group, other: &Group) -> Group {
    let name = if first.name() == other.name() { first.name() } else { fallback_name(first) };
    let comment = if first.comment() == other.comment() { first.comment() } else { "" };
    Group::new(first.id(), name)
        .with_comment(comment)
        .with_start(first.start())
        .with_properties(shared(first.properties(), other.properties()))
}

/// For observations whose names differ.
fn fallback_name(group: &Group) -> &str {
    group.instrument().unwrap_or("joined")
}
