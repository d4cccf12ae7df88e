//! Names that tell channels apart in a table, changed only where they collide.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
    sync::Arc,
};

use meas_signal::Dataset;

use super::options::Layout;

/// For each channel of a dataset, what a table calls it and its group.
#[derive(Clone)]
pub(crate) struct Labels {
    pub(crate) channels: Vec<Arc<str>>,
    pub(crate) groups: Vec<Option<Arc<str>>>,
}

impl Labels {
    pub(crate) fn new(dataset: &Dataset, layout: Layout) -> Self {
        let channels = dataset.recording().channels();
        let groups = group_labels(dataset);
        // In the long layout, the file and the group have columns of their own.
        let scope = |index: usize| {
            (layout == Layout::Long).then(|| (dataset.file_of(index), &groups[index]))
        };
        let mut names: Vec<String> =
            channels.iter().map(|channel| channel.name().to_owned()).collect();
        let qualified = |index: usize| {
            let name = channels[index].name();
            match &groups[index] {
                _ if layout == Layout::Long => name.to_owned(),
                Some(group) => format!("{group}/{name}"),
                None if dataset.is_merged() => {
                    format!("{}/{name}", dataset.file_stem_of(index))
                }
                None => name.to_owned(),
            }
        };
        let numbered =
            |index: usize| format!("{} #{}", channels[index].name(), channels[index].id());
        for rename in [&qualified as &dyn Fn(usize) -> String, &numbered] {
            for index in
                repeated(names.iter().enumerate().map(|(index, name)| (scope(index), name)))
            {
                names[index] = rename(index);
            }
        }
        Self { channels: names.into_iter().map(Arc::from).collect(), groups }
    }

    pub(super) fn subset(&self, positions: &[usize]) -> Self {
        Self {
            channels: positions.iter().map(|&at| self.channels[at].clone()).collect(),
            groups: positions.iter().map(|&at| self.groups[at].clone()).collect(),
        }
    }
}

fn group_labels(dataset: &Dataset) -> Vec<Option<Arc<str>>> {
    let groups = dataset.recording().groups();
    let mut labels: HashMap<&str, Arc<str>> =
        groups.iter().map(|group| (group.id(), group.name().into())).collect();
    for group in repeated(groups.iter().map(|group| group.name())).into_iter().map(|at| groups[at])
    {
        labels.insert(group.id(), format!("{} #{}", group.name(), group.id()).into());
    }
    let channels = dataset.recording().channels().iter();
    channels.map(|channel| channel.group().map(|group| labels[group.id()].clone())).collect()
}

/// The positions of the keys that occur more than once.
fn repeated<K: Hash + Eq>(keys: impl Iterator<Item = K> + Clone) -> Vec<usize> {
    let mut uses: HashMap<K, usize> = HashMap::new();
    keys.clone().for_each(|key| *uses.entry(key).or_default() += 1);
    keys.enumerate().filter(|(_, key)| uses[key] > 1).map(|(index, _)| index).collect()
}

/// Numbers any name that is still taken, such as that of a channel called `time`.
///
/// SQL engines ignore case in column names, and so does this.
pub(super) fn make_distinct<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut taken = HashSet::new();
    for (position, name) in names.enumerate() {
        while !taken.insert(name.to_lowercase()) {
            *name += &format!(" #{position}");
        }
    }
}
