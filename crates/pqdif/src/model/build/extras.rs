//! The tags that a builder has been given, until it knows which collection each goes in.

use meas_core::{Error, Result, Timestamp};

use crate::{
    element::{Collection, Content, StoredTime, Vector},
    tag::Tag,
};

/// The tags that tie a file together, which only the builder may set.
const MANAGED: &[Tag] = &[
    Tag::COMPRESSION_STYLE_ID,
    Tag::COMPRESSION_ALGORITHM_ID,
    Tag::CHANNEL_DEFNS,
    Tag::SERIES_DEFNS,
    Tag::STORAGE_METHOD_ID,
    Tag::CHANNEL_SETTINGS_ARRAY,
    Tag::CHANNEL_DEFN_IDX,
    Tag::CHANNEL_INSTANCES,
    Tag::SERIES_INSTANCES,
    Tag::SERIES_VALUES,
    Tag::SERIES_SCALE,
    Tag::SERIES_OFFSET,
    Tag::SERIES_SHARE_CHANNEL_IDX,
    Tag::SERIES_SHARE_SERIES_IDX,
];

/// The first failure is kept for `build`, so that no other method needs a `?`.
#[derive(Clone, Debug, Default)]
pub(super) struct Extras {
    elements: Collection,
    /// The times as they were given, since a stored one has lost its zone.
    times: Vec<(Tag, Timestamp)>,
    fault: Option<Error>,
}

impl Extras {
    pub(super) fn set(&mut self, tag: Tag, content: Result<Content>) {
        self.times.retain(|(own, _)| *own != tag);
        let is_managed = || Error::invalid("the builder sets this tag itself");
        match if MANAGED.contains(&tag) { Err(is_managed()) } else { content } {
            Ok(content) => self.elements.set(tag, content),
            Err(error) => self.fail(error.within(tag)),
        }
    }

    pub(super) fn set_time(&mut self, tag: Tag, time: Timestamp) {
        self.set(tag, stored_time(time).map(Into::into));
        self.times.push((tag, time));
    }

    pub(super) fn check_zones(&self, start: Timestamp) -> Result<()> {
        let check =
            |&(tag, time): &(Tag, _)| check_zone(time, start).map_err(|error| error.within(tag));
        self.times.iter().try_for_each(check)
    }

    pub(super) fn fail(&mut self, error: Error) {
        self.fault.get_or_insert(error);
    }

    /// The tags of each of `parents`. Those that belong in none go to the last.
    pub(super) fn split<const N: usize>(&self, parents: [Tag; N]) -> Result<[Collection; N]> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let mut collections = parents.map(|_| Collection::new());
        for (tag, content) in self.elements.elements() {
            let home = parents.iter().position(|&parent| tag.belongs_in(parent));
            collections[home.unwrap_or(N - 1)].set(*tag, content.clone());
        }
        Ok(collections)
    }
}

pub(super) fn text(text: &str) -> Result<Content> {
    Vector::from_text(text).map(Into::into)
}

pub(super) fn stored_time(time: Timestamp) -> Result<StoredTime> {
    StoredTime::from_timestamp(time).ok_or_else(|| {
        Error::invalid(format!("PQDIF cannot hold {time}, which is before 1899-12-30"))
    })
}

/// One offset serves all times of an observation, so either all have a zone or none has.
pub(super) fn check_zone(time: Timestamp, start: Timestamp) -> Result<()> {
    if time.utc_offset().is_some() == start.utc_offset().is_some() {
        return Ok(());
    }
    let wanted = if start.utc_offset().is_some() { "with" } else { "without" };
    Err(Error::invalid(format!(
        "expected a time {wanted} a zone, like the start {start}, found {time}"
    )))
}

/// Gives a builder with a field `extras` the means to set any tag.
macro_rules! tag_setters {
    ($type:ident, $where:literal) => {
        impl $type {
            /// Sets any other tag.
            #[doc = $where]
            ///
            /// A standard tag needs exactly the standard's type.
            #[must_use]
            pub fn with_tag(
                mut self,
                tag: crate::Tag,
                content: impl Into<crate::structure::Content>,
            ) -> Self {
                self.extras.set(tag, Ok(content.into()));
                self
            }

            /// Like [`with_tag`](Self::with_tag), for a text.
            #[must_use]
            pub fn with_text(mut self, tag: crate::Tag, text: &str) -> Self {
                self.extras.set(tag, crate::model::build::extras::text(text));
                self
            }

            /// Like [`with_tag`](Self::with_tag), for a time.
            #[must_use]
            pub fn with_time(mut self, tag: crate::Tag, time: meas_core::Timestamp) -> Self {
                self.extras.set_time(tag, time);
                self
            }
        }
    };
}

pub(super) use tag_setters;
