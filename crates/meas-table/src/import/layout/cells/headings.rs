//! What the headings of a battery sheet mean, however they are spelled.
//!
//! A heading is split into words. Units and words that add nothing are taken out, and the rest must be a
//! known name. So `Float Voltage (V)` is the voltage, and `String Voltage` or `Baseline IR` is not.

use crate::import::heading::Heading;

/// As an ADF file names them, in its order.
pub(super) const QUANTITIES: [&str; 8] = [
    "voltage",
    "internal_resistance",
    "intercell_1",
    "intercell_2",
    "intercell_3",
    "intercell_4",
    "specific_gravity",
    "temperature",
];
pub(super) const VOLTAGE: usize = 0;
const RESISTANCE: usize = 1;
pub(super) const INTERCELLS: [usize; 4] = [2, 3, 4, 5];
pub(super) const GRAVITY: usize = 6;
pub(super) const TEMPERATURE: usize = 7;

const NUMBER_WORDS: &str = "# no nr num number id";
const CELL_WORDS: &str = "cell jar unit block bloc monoblock monobloc";
const FILLERS: &str =
    "float measured reading readings value dc electrolyte pilot of in actual as found";

/// Each unit's spellings, as whole words or two in a row.
const UNITS: [(&str, &str); 9] = [
    ("mV", "mv mvdc millivolt millivolts"),
    ("V", "v vdc vpc volt volts"),
    ("µΩ", "uohm uohms microohm microohms microhm microhms"),
    ("mΩ", "mohm mohms milliohm milliohms"),
    ("Ω", "ohm ohms"),
    ("°F", "f degf degreesf fahrenheit ℉"),
    ("°C", "c degc degreesc celsius ℃"),
    ("K", "k kelvin"),
    ("", "points pts"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Cell,
    /// `Unit`, `Battery #` or `No.`, which number the cells only where nothing else does.
    MaybeCell,
    Battery,
    String,
    Site,
    Model,
    Date,
    Stream,
    /// A position in [`QUANTITIES`].
    Quantity(usize),
    /// A connection with no number.
    Intercell,
}

impl Field {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Cell | Self::MaybeCell => "cell",
            Self::Battery => "battery",
            Self::String => "string",
            Self::Site => "location",
            Self::Model => "model",
            Self::Date => "date",
            Self::Stream => "stream",
            Self::Quantity(at) => QUANTITIES[at],
            Self::Intercell => QUANTITIES[INTERCELLS[0]],
        }
    }

    pub(super) fn is_reading(self) -> bool {
        matches!(self, Self::Quantity(_) | Self::Intercell)
    }

    /// Whether the heading is the field's own name, so that nothing was interpreted.
    pub(super) fn is_spelled_out_in(self, heading: &Heading) -> bool {
        heading.key() == self.name().replace('_', "")
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// In lower case. `CellNo.`, `cell_no` and `R1` are two words each, and `µΩ` is `uohm`.
fn words(text: &str) -> Vec<String> {
    // Unicode has two micro signs and two omegas.
    let text = text.replace(['\u{b5}', '\u{3bc}'], "u").replace(['\u{3a9}', '\u{2126}'], "ohm");
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in text.chars() {
        let is_kept = (letter.is_alphanumeric() && letter != 'º') || "#%℃℉".contains(letter);
        let is_new = (last.is_lowercase() && letter.is_uppercase())
            || last.is_numeric() != letter.is_numeric()
            || !(last.is_alphanumeric() && letter.is_alphanumeric());
        spaced.extend(is_new.then_some(' ').into_iter().chain(is_kept.then_some(letter)));
        last = letter;
    }
    spaced.to_lowercase().split_whitespace().map(str::to_owned).collect()
}

/// Takes the unit off the end of the words. `Deg F` and `m Ohm` are two.
fn take_unit(words: &mut Vec<String>) -> Option<&'static str> {
    [2, 1].into_iter().find_map(|count| {
        let first = words.len().checked_sub(count)?;
        let spelled = words[first..].concat();
        let (unit, _) = UNITS.into_iter().find(|(_, spellings)| is_in(spellings, &spelled))?;
        words.truncate(first);
        Some(unit)
    })
}

/// What a heading names, and the unit that it gives, in the usual symbol if it is a known one.
pub(super) fn field(heading: &Heading) -> Option<(Field, &str)> {
    let (mut name, mut in_brackets) = (words(&heading.name), words(&heading.unit));
    let stated = take_unit(&mut in_brackets);
    if let Some(key) = key_field(&name).filter(|key| stated.is_none() || *key != Field::Cell) {
        return Some((key, ""));
    }
    // In `I/C` and `Spec. Grav.` no last word is a unit.
    let (quantity, in_name) = match quantity(&name, stated) {
        Some(quantity) => (quantity, None),
        None => {
            let unit = take_unit(&mut name)?;
            (quantity(&name, stated.or(Some(unit)))?, Some(unit))
        }
    };
    // `Resistance (%)` and `Voltage (baseline)` are something else, unless the name is ours.
    let adds_nothing = |word: &String| is_in(FILLERS, word) || is_in("kg l 1 sg ir internal", word);
    match in_brackets.iter().all(adds_nothing) {
        true => Some((quantity, stated.or(in_name).unwrap_or_default())),
        false => quantity.is_spelled_out_in(heading).then_some((quantity, &heading.unit)),
    }
}

/// The field that a label in a title row names, such as `Site:` or `Test date`.
pub(super) fn label(text: &str) -> Option<Field> {
    match key_field(&words(text))? {
        Field::MaybeCell if text.to_lowercase().starts_with("batt") => Some(Field::Battery),
        other => Some(other),
    }
}

fn key_field(words: &[String]) -> Option<Field> {
    let is_counted = words.last().is_some_and(|last| is_in(NUMBER_WORDS, last));
    let stem = words[..words.len() - usize::from(is_counted)].concat();
    let is_id = words.last().is_some_and(|last| last == "id");
    Some(match stem.strip_suffix("name").unwrap_or(&stem) {
        "cell" | "cellno" | "cellnumber" | "jar" | "celljar" | "jarcell" | "cellunit" => {
            Field::Cell
        }
        "battery" | "batt" if is_counted && !is_id => Field::MaybeCell,
        "" if is_counted => Field::MaybeCell,
        other if is_in(CELL_WORDS, other) => Field::MaybeCell,
        "battery" | "batt" | "bank" | "batterybank" => Field::Battery,
        "string" | "batterystring" => Field::String,
        "site" | "location" | "station" | "substation" | "plant" | "facility" => Field::Site,
        "model" | "batterymodel" | "batterytype" | "cellmodel" | "celltype" | "makemodel" => {
            Field::Model
        }
        "date" | "datetime" | "testdate" | "readingdate" | "readdate" | "inspectiondate"
        | "datetested" | "dateread" | "dateoftest" | "dateofreadings" | "tested" | "visitdate" => {
            Field::Date
        }
        "stream" => Field::Stream,
        _ => return None,
    })
}

fn quantity(words: &[String], unit: Option<&str>) -> Option<Field> {
    // `Inter-cell` keeps its second half.
    let is_idle = |(at, word): &(usize, &String)| {
        let follows_inter = at.checked_sub(1).is_some_and(|before| words[before] == "inter");
        !follows_inter && [FILLERS, CELL_WORDS, "battery #"].iter().any(|list| is_in(list, word))
    };
    let name: String =
        words.iter().enumerate().filter(|own| !is_idle(own)).map(|(_, w)| &**w).collect();
    let at = match &*name {
        "" | "u" | "v" if matches!(unit, Some("V" | "mV")) => VOLTAGE,
        "" | "r" | "z" if matches!(unit, Some("µΩ" | "mΩ")) => RESISTANCE,
        "t" if matches!(unit, Some("°C" | "°F")) => TEMPERATURE,
        "voltage" | "cellvoltage" | "floatvoltage" => VOLTAGE,
        "internalresistance" | "resistance" | "res" | "ir" | "ri" | "rint" | "intres" | "intr"
        | "internalres" | "internalr" | "intresistance" | "internal" | "impedance"
        | "internalimpedance" | "ohmic" | "ohmicresistance" | "resistanceinternal" => RESISTANCE,
        "specificgravity" | "sg" | "gravity" | "spgr" | "spgravity" | "specgrav"
        | "specgravity" | "spgrav" | "density" | "hydrometer" => GRAVITY,
        "temperature" | "temp" | "celltemp" | "negativeposttemp" | "posttemp" => TEMPERATURE,
        _ => return connection(&name),
    };
    Some(Field::Quantity(at))
}

/// `Intercell`, `Strap 2`, `Connection Resistance`, or the tester's own `Intercell R1`.
fn connection(name: &str) -> Option<Field> {
    let kinds = "intercell interconnection interconnect connection connector strap link ic";
    let rest = kinds.split(' ').find_map(|kind| name.strip_prefix(kind))?;
    let idle = ["connection", "connector", "strap", "resistance", "res", "r"];
    match &*idle.iter().fold(rest.to_owned(), |rest, word| rest.replace(word, "")) {
        "" => Some(Field::Intercell),
        number => INTERCELLS
            .get(number.parse::<usize>().ok()?.checked_sub(1)?)
            .copied()
            .map(Field::Quantity),
    }
}

/// Each heading's field. Of several for one field, those with its own name count, or else the first.
pub(super) fn fields(headings: &[&Heading]) -> Vec<Option<Field>> {
    let meant: Vec<Option<Field>> = headings.iter().map(|own| Some(field(own)?.0)).collect();
    let mut fields = vec![None; meant.len()];
    for (at, field) in meant.iter().enumerate() {
        fields[at] = field.filter(|field| {
            !matches!(field, Field::Intercell | Field::MaybeCell)
                && field.is_spelled_out_in(headings[at])
        });
    }
    let mut taken = Vec::from_iter(fields.iter().flatten().copied());
    taken.dedup();
    for is_fallback in [false, true] {
        for (slot, field) in fields.iter_mut().zip(&meant).filter(|(slot, _)| slot.is_none()) {
            let choices = match (field, is_fallback) {
                (Some(Field::Intercell), true) => INTERCELLS.map(Field::Quantity).to_vec(),
                (Some(Field::MaybeCell), true) => vec![Field::Cell],
                (Some(Field::Intercell | Field::MaybeCell), false) | (_, true) | (None, _) => {
                    continue;
                }
                (Some(field), false) => vec![*field],
            };
            *slot = choices.into_iter().find(|choice| !taken.contains(choice));
            taken.extend(*slot);
        }
    }
    // Beside a column of cells, `Battery #` numbers the batteries.
    let numbers_batteries =
        |at: &usize| fields[*at].is_none() && label(&headings[*at].name) == Some(Field::Battery);
    if let Some(at) =
        (0..fields.len()).find(numbers_batteries).filter(|_| !taken.contains(&Field::Battery))
    {
        fields[at] = Some(Field::Battery);
    }
    fields
}

/// Whether these are the headings of cell readings.
pub(super) fn are_of_cells(headings: &[&Heading]) -> bool {
    let meant = || headings.iter().filter_map(|heading| Some((field(heading)?.0, *heading)));
    let has = |wanted: Field| meant().any(|(field, _)| field == wanted);
    let has_own_name = |wanted: fn(Field) -> bool| {
        meant().any(|(own, heading)| wanted(own) && own.is_spelled_out_in(heading))
    };
    // A recording over time may have channels with these names too.
    let Some(first) = headings.first() else { return false };
    if field(first).is_none() && !first.unit.is_empty() {
        return false;
    }
    if has_own_name(|field| field == Field::Cell) && has_own_name(Field::is_reading) {
        return true;
    }
    // Other things than batteries have numbered units with a voltage or a temperature.
    let is_of_batteries = has(Field::Quantity(GRAVITY))
        || has(Field::Quantity(VOLTAGE))
            && (has(Field::Quantity(RESISTANCE)) || has(Field::Intercell));
    let has_cells = match has(Field::Cell) {
        true => {
            has(Field::Quantity(VOLTAGE)) || has(Field::Quantity(RESISTANCE)) || is_of_batteries
        }
        false => {
            let is_bare_number =
                |heading: &Heading| words(&heading.name).iter().all(|w| is_in(NUMBER_WORDS, w));
            let is_float =
                |heading: &&Heading| words(&heading.name).iter().any(|word| word == "float");
            let has_float = headings.iter().any(is_float) && has(Field::Quantity(VOLTAGE));
            meant().any(|(field, heading)| {
                field == Field::MaybeCell
                    && if is_bare_number(heading) {
                        has_float || has(Field::Quantity(GRAVITY))
                    } else {
                        has_float || is_of_batteries
                    }
            })
        }
    };
    has_cells && !headings.iter().take(2).any(|heading| is_clock(heading) && !has(Field::Date))
}

fn is_clock(heading: &Heading) -> bool {
    words(&heading.name).first().is_some_and(|word| is_in("t time timestamp elapsed zeit", word))
}
