//! Named values on channels, groups and variables, and their spelling in the key `Np`.

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{is_not, tag},
    character::complete::{char, multispace0, u8 as number},
    combinator::{all_consuming, recognize},
    multi::{many0_count, separated_list0},
    sequence::{delimited, preceded},
};

const HIDDEN: u8 = 2;
const READ_ONLY: u8 = 4;

/// What the text of a [`Property`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PropertyKind {
    /// Itself.
    Text,
    /// A whole number.
    Integer,
    /// A number.
    Real,
    /// Seconds since 1980.
    Time,
    /// The number of a choice.
    Enumeration,
    /// 0 or 1.
    Bool,
}

const KINDS: [PropertyKind; 6] = {
    use PropertyKind::*;
    [Text, Integer, Real, Time, Enumeration, Bool]
};

/// A named value. Files store each as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Property {
    pub(super) name: String,
    pub(super) value: String,
    pub(super) kind: u8,
    pub(super) flags: u8,
}

impl Property {
    /// A visible, changeable text.
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self { name: name.into(), value: value.into(), kind: 0, flags: 0 }
    }

    /// Says what the text stands for.
    #[must_use]
    pub fn with_kind(self, kind: PropertyKind) -> Self {
        Self { kind: kind as u8, ..self }
    }

    /// Says whether editors should hide it.
    #[must_use]
    pub fn with_hidden(self, hidden: bool) -> Self {
        self.with_flag(HIDDEN, hidden)
    }

    /// Says whether editors should protect it.
    #[must_use]
    pub fn with_read_only(self, read_only: bool) -> Self {
        self.with_flag(READ_ONLY, read_only)
    }

    fn with_flag(self, flag: u8, is_set: bool) -> Self {
        Self { flags: if is_set { self.flags | flag } else { self.flags & !flag }, ..self }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value as it is spelled.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// What the value stands for. An unknown kind counts as text.
    pub fn kind(&self) -> PropertyKind {
        KINDS.get(usize::from(self.kind)).copied().unwrap_or(PropertyKind::Text)
    }

    /// Whether editors hide it.
    pub fn is_hidden(&self) -> bool {
        self.flags & HIDDEN != 0
    }

    /// Whether editors protect it.
    pub fn is_read_only(&self) -> bool {
        self.flags & READ_ONLY != 0
    }

    /// Reads `"name" "value" kind flags, ...`.
    pub(crate) fn parse_list(list: &str) -> Option<Vec<Self>> {
        let spaced = || preceded(multispace0, number);
        let property = (quoted, quoted, spaced(), spaced(), multispace0)
            .map(|(name, value, kind, flags, _)| Self { name, value, kind, flags });
        all_consuming(separated_list0(char(','), property)).parse(list).ok().map(|(_, list)| list)
    }

    pub(crate) fn spell_list(properties: &[Self]) -> String {
        let spell = |Self { name, value, kind, flags }: &Self| {
            let [name, value] = [name, value].map(|text| text.replace('"', "\"\""));
            format!("\"{name}\" \"{value}\" {kind} {flags}")
        };
        properties.iter().map(spell).collect::<Vec<_>>().join(",")
    }
}

fn quoted(input: &str) -> IResult<&str, String> {
    let inside = recognize(many0_count(alt((is_not("\""), tag("\"\"")))));
    delimited((multispace0, char('"')), inside, char('"'))
        .map(|text: &str| text.replace("\"\"", "\""))
        .parse(input)
}
