//! Properties of the whole file, which are stored as text variables.
//!
//! The format gives properties only to channels, groups and variables, and ImcFamosFile refuses a
//! key `Np` with no such owner. So each becomes a text variable, and its comment says what it is:
//! `meas file property: type 1, flags 0`, with the numbers of the key `Np`. A text of format 2 holds
//! 255 characters (section 5.14.2), so a longer value runs on in `name_2`, `name_3` and so on.

use super::{Content, Property, Variable};
use crate::Variant;

const MARK: &str = "meas file property: ";
const CONTINUED: &str = "continued";
const LONGEST_TEXT: usize = 255;
/// Leaves room for the number in the name of a continuation.
const LONGEST_STEM: usize = 240;

/// What the comment of a text variable says that it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Property { kind: u8, flags: u8 },
    Continuation,
}

impl Mark {
    pub(crate) fn parse(comment: &str) -> Option<Self> {
        let said = comment.strip_prefix(MARK)?;
        if said == CONTINUED {
            return Some(Self::Continuation);
        }
        let (kind, flags) = said.strip_prefix("type ")?.split_once(", flags ")?;
        Some(Self::Property { kind: kind.parse().ok()?, flags: flags.parse().ok()? })
    }
}

/// The text variables that store these properties.
pub(crate) fn to_variables(properties: &[Property], variant: Variant) -> Vec<Variable> {
    let longest = if variant == Variant::Format2 { LONGEST_TEXT } else { usize::MAX };
    let mut variables = Vec::new();
    for Property { name, value, kind, flags } in properties {
        let (first, mut rest) = split_after(value, longest);
        let mark = format!("{MARK}type {kind}, flags {flags}");
        variables.push(Variable::text(name, first).with_comment(mark));
        let (stem, mut number) = (split_after(name, LONGEST_STEM).0, 1);
        while !rest.is_empty() {
            let (next, later) = split_after(rest, longest);
            (rest, number) = (later, number + 1);
            let variable = Variable::text(format!("{stem}_{number}"), next);
            variables.push(variable.with_comment(format!("{MARK}{CONTINUED}")));
        }
    }
    variables
}

fn split_after(text: &str, characters: usize) -> (&str, &str) {
    text.split_at(text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at))
}

/// Takes the variables that store properties out of `variables`, and gives those properties.
pub(super) fn take_from(variables: &mut Vec<Variable>) -> Vec<Property> {
    let mut properties = Vec::<Property>::new();
    variables.retain(|variable| {
        // One that was given a group or properties since would lose them.
        let is_bare = variable.group.is_none() && variable.properties.is_empty();
        let (true, Content::Text(text), Some(mark)) =
            (is_bare, &variable.content, Mark::parse(&variable.comment))
        else {
            return true;
        };
        let property = Property::new(&variable.name, text);
        match (mark, properties.last_mut()) {
            (Mark::Property { kind, flags }, _) => {
                properties.push(Property { kind, flags, ..property });
            }
            (Mark::Continuation, Some(last)) => last.value.push_str(text),
            (Mark::Continuation, None) => properties.push(property),
        }
        false
    });
    properties
}
