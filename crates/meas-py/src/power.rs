//! Events and weekly quality, as lists of `dict`.

use std::{
    path::{Path, PathBuf},
    slice,
};

use meas_convert::{Dataset, Failure, Found, InputOptions, Observer, Selection};
use meas_core::Warning;
use meas_power::{
    Findings, LimitSet, Options, Survey,
    rows::{NOTHING_TO_JUDGE, NOTHING_TO_SHOW_EVENTS, Row},
};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    errors::{OrRaise, exception, messages},
    input::Input,
    keywords::{Keywords, With},
    options,
    values::to_python,
    watch::watched,
};

/// An open recording, or the path of a file or a folder.
#[derive(FromPyObject)]
pub(crate) enum Source {
    Open(Py<Input>),
    Path(PathBuf),
}

/// The rows, and the warnings.
type Rows<'py> = (Vec<Bound<'py, PyDict>>, Vec<String>);

#[pyfunction]
pub(crate) fn events<'py>(
    inputs: Vec<Source>,
    options: &Bound<'py, PyDict>,
) -> PyResult<Rows<'py>> {
    let mut reader = Keywords::read(options, |keywords| {
        let aggregate = keywords.seconds("aggregate")?;
        Reader::new(keywords, Options::default().given(aggregate, Options::with_aggregate))
    })?;
    reader.survey = reader.survey.without_trends();
    reader.rows(options.py(), inputs, |survey| {
        let mut events = survey.events();
        if !survey.can_show_events() {
            events.warnings.push(Warning::new(NOTHING_TO_SHOW_EVENTS));
        }
        events
    })
}

#[pyfunction]
pub(crate) fn quality<'py>(
    inputs: Vec<Source>,
    limits: PathBuf,
    options: &Bound<'py, PyDict>,
) -> PyResult<Rows<'py>> {
    let py = options.py();
    let limits = LimitSet::open(&limits).or_raise(py, &limits)?;
    let reader = Keywords::read(options, |keywords| Reader::new(keywords, Options::default()))?;
    reader.rows(py, inputs, move |survey| {
        let mut quality = survey.quality(&limits);
        if quality.rows.is_empty() {
            quality.warnings.push(Warning::new(NOTHING_TO_JUDGE));
        }
        quality
    })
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
    fn new(keywords: &Keywords, power: Options) -> PyResult<Self> {
        let power = power
            .with_nominal(keywords.take::<f64>("nominal")?)
            .with_frequency(keywords.take::<f64>("frequency")?);
        let survey = Survey::new(&power)
            .map_err(|error| exception(keywords.py(), &Failure::of_request(error)))?;
        let selection = Selection::default()
            .given(keywords.texts("channels")?, Selection::with_channel)
            .given(keywords.texts("groups")?, Selection::with_group);
        Ok(Self { survey, options: options::input(keywords)?, selection, warnings: Vec::new() })
    }

    /// What `judge` finds once all inputs are read.
    fn rows<R: Row + Send + 'static>(
        mut self,
        py: Python<'_>,
        inputs: Vec<Source>,
        judge: impl FnOnce(&Survey) -> Findings<R> + Send + 'static,
    ) -> PyResult<Rows<'_>> {
        let threads = self.options.formats().read().threads();
        let found = watched(py, threads, None, move |watch| {
            self.read_all(&inputs, watch).map(|()| (judge(&self.survey), self.warnings))
        })?;
        let (findings, warnings) = found.map_err(|failure| exception(py, &failure))?;
        Ok((dicts(py, &findings.rows)?, messages(warnings.iter().chain(&findings.warnings))))
    }

    fn read_all(&mut self, inputs: &[Source], observer: &dyn Observer) -> Result<(), Failure> {
        let is_going = || !observer.is_cancelled();
        for source in inputs.iter().take_while(|_| is_going()) {
            match source {
                Source::Open(open) => {
                    for input in open.get().files().iter().take_while(|_| is_going()) {
                        self.add(input).map_err(|error| Failure::new(input.name(), error))?;
                    }
                }
                Source::Path(path) => {
                    let found = Found::in_paths(slice::from_ref(path))?;
                    for path in found.paths().iter().take_while(|_| is_going()) {
                        self.open(path).map_err(|error| Failure::new(path, error))?;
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
