//! How a channel with no trigger time is stored.
//!
//! The key `NT` is optional (section 5.14.4), but MATLAB's `importfamos` needs one in every field.
//! So such a channel gets the first moment of 1980, and a hidden property that says it means nothing.
//! A property serves as the mark since imc's recorders write them too, so readers expect the key.

use crate::{
    clock,
    model::{Property, channel::Data, draft::Name},
};

pub(super) fn mark() -> Property {
    Property::new("meas.no_start", "1").with_hidden(true)
}

/// Takes the time and the marks away, unless another program has set a time since.
pub(super) fn apply_mark(data: &mut Data, names: &mut [Name]) {
    let epoch = Some(clock::epoch(None));
    if data.start != epoch || data.events.iter().any(|event| event.start != epoch) {
        return;
    }
    // One mark serves for all names of a field, since they share its time.
    let (mark, mut is_marked) = (mark(), false);
    for name in names {
        if let Some(at) = name.properties.iter().rposition(|own| *own == mark) {
            name.properties.remove(at);
            is_marked = true;
        }
    }
    if is_marked {
        data.start = None;
        data.events.iter_mut().for_each(|event| event.start = None);
    }
}
