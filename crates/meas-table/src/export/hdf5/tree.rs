//! The groups, datasets and attributes that a recording becomes.

use std::collections::HashMap;

use meas_core::{
    Channel, ChannelKind, Group, Properties, Result, Series, Timestamp, Value, Variable,
};
use meas_signal::Dataset;

use crate::{
    Layout, TableOptions,
    export::{arrays::Array, names::UniqueNames},
    table::Labels,
};

/// Far more than a name needs, and far less than the 64 kB that HDF5 has for it.
const LONGEST_NAME: usize = 1000;
/// An attribute has 64 kB at most. A longer list is written as one text, which lies elsewhere.
const LONGEST_LIST: usize = 4000;

pub(super) enum Attribute {
    Integer(i64),
    Real(f64),
    Reals(Vec<f64>),
    Text(String),
    Texts(Vec<String>),
}

pub(super) type Attributes = Vec<(String, Attribute)>;

/// An HDF5 group.
#[derive(Default)]
pub(super) struct Folder {
    pub(super) name: String,
    pub(super) attributes: Attributes,
    pub(super) entries: Vec<Entry>,
    names: UniqueNames,
    /// The last uneven x, with its path: the next channel often has the same.
    last_x: Option<(Series, String)>,
}

/// An HDF5 dataset.
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) attributes: Attributes,
    pub(super) content: Content,
}

pub(super) enum Content {
    Numbers(Array),
    Texts(Vec<String>),
}

/// The root, and the groups in it.
pub(super) fn folders(dataset: &Dataset, options: &TableOptions) -> Result<(Folder, Vec<Folder>)> {
    let (recording, labels) = (dataset.recording(), Labels::new(dataset, Layout::Wide));
    let attributes = with_properties(Vec::new(), recording.properties());
    let mut folders = vec![Folder { attributes, ..Folder::default() }];
    let mut positions = HashMap::new();
    let variables = recording.variables().iter().filter_map(Variable::group);
    for group in recording.groups().into_iter().chain(variables) {
        positions.entry(group.id()).or_insert_with(|| {
            let name = folders[0].link_name(group.name());
            folders.push(Folder { name, attributes: group_attributes(group), ..Folder::default() });
            folders.len() - 1
        });
    }
    let position = |group: Option<&_>| group.map_or(0, |group: &Group| positions[group.id()]);

    // Channels choose their names before the datasets that go with them do.
    let mut named = Vec::new();
    for (channel, label) in recording.channels().iter().zip(&labels.channels) {
        let folder = position(channel.group().map(|group| &**group));
        let name = if folder == 0 { label } else { channel.name() };
        named.push((folder, folders[folder].link_name(name), channel));
    }
    for (folder, name, channel) in named {
        folders[folder].add_channel(name, channel, options)?;
    }
    for variable in recording.variables() {
        folders[position(variable.group().map(|group| &**group))].add_variable(variable);
    }
    Ok((folders.remove(0), folders))
}

fn path(group: &str, name: &str) -> String {
    if group.is_empty() { format!("/{name}") } else { format!("/{group}/{name}") }
}

impl Folder {
    /// A free name like `name`. A slash would part a path, and dots alone would be one.
    fn link_name(&mut self, name: &str) -> String {
        let mut name = shortened(name).replace(['/', '\0'], "_");
        if matches!(&*name, "" | "." | "..") {
            name.push('_');
        }
        self.names.take(&name, |number| format!("{name} #{number}"))
    }

    /// Adds a dataset that goes with the channel called `owner`, and gives its path.
    fn add_part(&mut self, owner: &str, part: &str, unit: &str, content: Content) -> String {
        let name = self.link_name(&format!("{owner}.{part}"));
        let path = path(&self.name, &name);
        self.entries.push(Entry { name, attributes: vec![("unit".into(), text(unit))], content });
        path
    }

    fn add_channel(
        &mut self,
        name: String,
        channel: &Channel,
        options: &TableOptions,
    ) -> Result<()> {
        let (values, unit) = options.values(channel.values(), channel.unit());
        let mut own = described(channel.name(), unit, channel.comment(), channel.start());
        let x = channel.x();
        own.extend([("x_name", text(x.name())), ("x_unit", text(x.unit()))]);
        match x.values().as_uniform() {
            Some((first, step)) => {
                own.extend([
                    ("x_first", Attribute::Real(first)),
                    ("x_step", Attribute::Real(step)),
                ]);
            }
            None => own.push(("x", text(&self.x_path(&name, channel)?))),
        }
        if let Some(scale) = channel.values().scale().filter(|_| options.stored) {
            let (factor, offset) = scale.nearest_linear();
            own.extend([("factor", Attribute::Real(factor)), ("offset", Attribute::Real(offset))]);
        }
        if let Some(part) = channel.second_part() {
            let (values, unit) = options.values(part.values(), part.unit());
            let content = Content::Numbers(Array::new(values));
            own.push(("second_part", text(&self.add_part(&name, part.name(), unit, content))));
        }
        if !channel.events().is_empty() {
            let events = channel.events().iter();
            let firsts: Vec<u64> = events.clone().map(|event| event.range().start).collect();
            let starts = events.map(|event| iso(event.start())).collect();
            let firsts = Content::Numbers(Array::new(firsts.into()));
            for (part, content) in
                [("event_first", firsts), ("event_start", Content::Texts(starts))]
            {
                own.push((part, text(&self.add_part(&name, part, "", content))));
            }
        }
        if let Some(rows) = channel.segments() {
            own.extend([
                ("row_length", Attribute::Integer(rows.length() as i64)),
                ("z_first", Attribute::Real(rows.z(0))),
                ("z_step", Attribute::Real(rows.z_step())),
                ("z_unit", text(rows.unit())),
            ]);
        }
        let content = match channel.kind() {
            ChannelKind::Text => Content::Texts(channel.texts(0..channel.len())?),
            _ => Content::Numbers(Array::new(values)),
        };
        let attributes = with_properties(own, channel.properties());
        self.entries.push(Entry { name, attributes, content });
        Ok(())
    }

    fn x_path(&mut self, owner: &str, channel: &Channel) -> Result<String> {
        let x = channel.x().values();
        if let Some((known, path)) = &self.last_x
            && known.has_same_values(x)?
        {
            return Ok(path.clone());
        }
        let content = Content::Numbers(Array::new(x.clone()));
        let path = self.add_part(owner, "x", channel.x().unit(), content);
        self.last_x = Some((x.clone(), path.clone()));
        Ok(path)
    }

    fn add_variable(&mut self, variable: &Variable) {
        let own = described(variable.name(), variable.unit(), variable.comment(), variable.time());
        let content = match variable.value() {
            Value::Integer(number) => Content::Numbers(Array::new(vec![*number].into())),
            Value::Real(number) => Content::Numbers(Array::new(vec![*number].into())),
            Value::List(items) => Content::Texts(texts(items)),
            other => Content::Texts(vec![other.to_string()]),
        };
        let name = self.link_name(variable.name());
        let attributes = with_properties(own, variable.properties());
        self.entries.push(Entry { name, attributes, content });
    }
}

fn described(
    name: &str,
    unit: &str,
    comment: &str,
    start: Option<Timestamp>,
) -> Vec<(&'static str, Attribute)> {
    vec![
        ("name", text(name)),
        ("unit", text(unit)),
        ("comment", text(comment)),
        ("start", text(&iso(start))),
    ]
}

fn group_attributes(group: &Group) -> Attributes {
    let mut own = described(group.name(), "", group.comment(), group.start());
    own.retain(|(name, _)| *name != "unit");
    with_properties(own, group.properties())
}

/// Our attributes, then one for each property, which gives way where the names are the same.
fn with_properties(own: Vec<(&str, Attribute)>, properties: &Properties) -> Attributes {
    let mut names = UniqueNames::default();
    let properties = properties.iter().map(|(name, value)| (name, attribute(value)));
    let named = |(name, value): (&str, _)| {
        let name =
            if name.is_empty() { "_".to_owned() } else { shortened(name).replace('\0', "_") };
        (names.take(&name, |number| format!("{name} ({number})")), value)
    };
    own.into_iter().chain(properties).map(named).collect()
}

fn attribute(value: &Value) -> Attribute {
    match value {
        Value::Integer(number) => Attribute::Integer(*number),
        Value::Real(number) => Attribute::Real(*number),
        Value::Bool(flag) => Attribute::Integer((*flag).into()),
        Value::List(items) if items.len() <= LONGEST_LIST => {
            match items.iter().map(Value::as_f64).collect() {
                Some(numbers) => Attribute::Reals(numbers),
                None => Attribute::Texts(texts(items)),
            }
        }
        other => text(&other.to_string()),
    }
}

fn text(text: &str) -> Attribute {
    Attribute::Text(text.to_owned())
}

fn texts(items: &[Value]) -> Vec<String> {
    items.iter().map(|item| item.to_string()).collect()
}

fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(LONGEST_NAME)]
}

fn iso(time: Option<Timestamp>) -> String {
    time.map(|time| time.to_string()).unwrap_or_default()
}
