//! Events and weekly quality, as lists of `dict`.

use std::{
    path::{Path, PathBuf},
    slice,
};

use meas_convert::{Dataset, Failure, Found, InputOptions, Selection};
use meas_core::Warning;
use meas_power::{
    LimitSet, Options, Survey,
    rows::{NOTHING_TO_JUDGE, NOTHING_TO_SHOW_EVENTS, Row},
};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    errors::{OrRaise, exception, messages},
    input::Input,
    keywords::{Keywords, With},
    options,
    values::to_python,
};

/// An open recording, or the path of a file or a folder.
#[derive(FromPyObject)]
pub(crate) enum Source<'py> {
    Open(Bound<'py, Input>),
    Path(PathBuf),
}

/// The rows, and the warnings.
type Rows<'py> = (Vec<Bound<'py, PyDict>>, Vec<String>);

#[pyfunction]
pub(crate) fn events<'py>(
    inputs: Vec<Source<'py>>,
    aggregate: f64,
    options: &Bound<'py, PyDict>,
) -> PyResult<Rows<'py>> {
    let mut reader = Reader::new(options, Options::default().with_aggregate(aggregate))?;
    reader.survey = reader.survey.without_trends();
    reader.read_all(options.py(), &inputs)?;
    let mut events = reader.survey.events();
    if !reader.survey.can_show_events() {
        events.warnings.push(Warning::new(NOTHING_TO_SHOW_EVENTS));
    }
    Ok((
        dicts(options.py(), &events.rows)?,
        messages(reader.warnings.iter().chain(&events.warnings)),
    ))
}

#[pyfunction]
pub(crate) fn quality<'py>(
    inputs: Vec<Source<'py>>,
    limits: PathBuf,
    options: &Bound<'py, PyDict>,
) -> PyResult<Rows<'py>> {
    let py = options.py();
    let limits = LimitSet::open(&limits).or_raise(py, &limits)?;
    let mut reader = Reader::new(options, Options::default())?;
    reader.read_all(py, &inputs)?;
    let mut quality = py.detach(|| reader.survey.quality(&limits));
    if quality.rows.is_empty() {
        quality.warnings.push(Warning::new(NOTHING_TO_JUDGE));
    }
    Ok((dicts(py, &quality.rows)?, messages(reader.warnings.iter().chain(&quality.warnings))))
}

fn dicts<'py, R: Row>(py: Python<'py>, rows: &[R]) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let dict = |row| {
        let dict = PyDict::new(py);
        for (name, _, cell) in R::COLUMNS {
            dict.set_item(name, cell(row).map(|value| to_python(py, &value)).transpose()?)?;
        }
        Ok(dict)
    };
    rows.iter().map(dict).collect()
}

/// Feeds a survey one input at a time.
struct Reader {
    survey: Survey,
    options: InputOptions,
    selection: Selection,
    warnings: Vec<Warning>,
}

impl Reader {
    fn new(keywords: &Bound<'_, PyDict>, power: Options) -> PyResult<Self> {
        Keywords::read(keywords, |keywords| {
            let power = power
                .with_nominal(keywords.take::<f64>("nominal")?)
                .with_frequency(keywords.take::<f64>("frequency")?);
            let survey = Survey::new(&power)
                .map_err(|error| exception(keywords.py(), &Failure::of_request(error)))?;
            let selection = Selection::default()
                .given(keywords.texts("channels")?, Selection::with_channel)
                .given(keywords.texts("groups")?, Selection::with_group);
            Ok(Self { survey, options: options::input(keywords)?, selection, warnings: Vec::new() })
        })
    }

    fn read_all(&mut self, py: Python<'_>, inputs: &[Source]) -> PyResult<()> {
        for source in inputs {
            match source {
                Source::Open(open) => {
                    let input = &open.get().input;
                    py.detach(|| self.add(input)).or_raise(py, input.name())?;
                }
                Source::Path(path) => {
                    let found = Found::in_paths(slice::from_ref(path))
                        .map_err(|own| exception(py, &own))?;
                    for path in found.paths() {
                        py.detach(|| self.open(path)).or_raise(py, path)?;
                        py.check_signals()?;
                    }
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, path: &Path) -> meas_core::Result<()> {
        let input = meas_convert::Input::open(path, &self.options)?;
        input.check_salvage()?;
        let own = input.recording().warnings().iter();
        self.warnings.extend(own.map(|warning| warning.clone().within(input.name())));
        self.add(&input)
    }

    fn add(&mut self, input: &meas_convert::Input) -> meas_core::Result<()> {
        let chosen = Dataset::new(slice::from_ref(input), &self.selection)?;
        let warnings = self.survey.add(input.name(), chosen.recording())?;
        self.warnings.extend(warnings.into_iter().map(|warning| warning.within(input.name())));
        Ok(())
    }
}
