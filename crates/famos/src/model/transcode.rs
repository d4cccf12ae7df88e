//! Finds a code page that holds every text of a model.

use meas_core::{Encoding, Result, Series};

use super::{Channel, Model, Property, code_page::encode};

/// Tried in this order before UTF-8, which old readers do not know.
const WINDOWS_CODE_PAGES: [u16; 13] =
    [1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 936, 949, 950];

/// The clusters of a channel of timed texts, in this encoding.
pub(super) fn timed_texts_in(encoding: Encoding, channel: &Channel) -> Result<Series> {
    if channel.data.text_encoding != Some(encoding)
        && let Some(texts) = channel.index_texts()?
    {
        return texts.transcode(encoding);
    }
    Ok(channel.data.first.stored.clone())
}

/// The encoding to write in, and its code page.
pub(super) fn choose_code_page(model: &Model) -> (Encoding, u16) {
    let holds_all = |encoding: Encoding| {
        let holds = |text: &String| text.is_ascii() || encode(encoding, text).is_ok();
        let keeps_ascii =
            encode(encoding, "\"a\u{1b}~\\").is_ok_and(|bytes| bytes == b"\"a\x1b~\\");
        keeps_ascii
            && texts(model).all(holds)
            && model.channels.iter().all(|channel| timed_texts_in(encoding, channel).is_ok())
    };
    std::iter::once(model.encoding)
        .chain(WINDOWS_CODE_PAGES.into_iter().filter_map(Encoding::from_code_page))
        .filter_map(|encoding| Some((encoding, encoding.code_page()?)))
        .find(|&(encoding, _)| holds_all(encoding))
        .unwrap_or((Encoding::UTF_8, 65001))
}

fn texts(model: &Model) -> impl Iterator<Item = &String> {
    fn of_list(properties: &[Property]) -> impl Iterator<Item = &String> {
        properties.iter().flat_map(|property| [&property.name, &property.value])
    }
    let groups = (model.groups.iter())
        .flat_map(|group| of_list(&group.properties).chain([&group.name, &group.comment]));
    let variables = model.variables.iter().flat_map(|variable| {
        let own = [&variable.name, &variable.comment, &variable.unit];
        of_list(&variable.properties).chain(own).chain(variable.texts())
    });
    let channels = model.channels.iter().flat_map(|channel| {
        let data = &*channel.data;
        (of_list(&channel.properties).chain([&channel.name, &channel.comment, &data.sampling.unit]))
            .chain(data.components().map(|component| &component.unit))
            .chain(data.z.iter().map(|z| &z.unit))
    });
    (of_list(&model.properties).chain([&model.producer, &model.comment]))
        .chain(model.user_data.iter().map(|block| &block.identifier))
        .chain(groups)
        .chain(variables)
        .chain(channels)
}
