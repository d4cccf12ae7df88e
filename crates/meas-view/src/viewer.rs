//! Which request gets which answer.

use std::{
    io::{self, BufWriter, Write},
    path::Path,
    sync::Arc,
};

use meas_convert::Failure;
use serde_json::{Value, json};

use crate::{
    ViewOptions,
    answers::{events, list, picture, report, save},
    files::Files,
    guard::{Guard, Request},
    query::Query,
    response::{Download, HTML, Status, TEXT, refuse, send, send_report},
    shown::{Charts, Chosen, Shown},
};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const PAGE: &[(&str, &str, &str)] = &[
    ("", HTML, include_str!("page/index.html")),
    ("page.css", "text/css; charset=utf-8", include_str!("page/page.css")),
    ("main.js", SCRIPT, include_str!("page/main.js")),
    ("view.js", SCRIPT, include_str!("page/view.js")),
    ("list.js", SCRIPT, include_str!("page/list.js")),
    ("picture.js", SCRIPT, include_str!("page/picture.js")),
    ("cursors.js", SCRIPT, include_str!("page/cursors.js")),
    ("save.js", SCRIPT, include_str!("page/save.js")),
    ("sound.js", SCRIPT, include_str!("page/sound.js")),
    ("tools.js", SCRIPT, include_str!("page/tools.js")),
];
const CHUNK_BYTES: usize = 256 << 10;

/// Files to look at, and what is kept of them so that zooming is quick.
#[derive(Debug)]
pub struct Viewer {
    pub(crate) files: Files,
    charts: Charts,
}

impl Viewer {
    /// Finds the files, also in folders with all below them. Each is opened when it is looked at.
    ///
    /// # Errors
    ///
    /// If there is no path, one does not exist, or a folder holds nothing that can be read.
    pub fn new(paths: &[impl AsRef<Path>], options: ViewOptions) -> Result<Self, Failure> {
        let given = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        Ok(Self { files: Files::find(given, options)?, charts: Charts::new() })
    }

    /// Opens the input now, if there is only one. Of several, the page shows each one's error.
    ///
    /// # Errors
    ///
    /// If it does not open, or the selection does not fit it.
    pub fn check(&self) -> Result<(), Failure> {
        if self.files.names.len() == 1 { self.files.open(0).map(drop) } else { Ok(()) }
    }

    /// The response of a server at `http://localhost/token/` to these bytes, with no socket.
    ///
    /// For fuzzing, and not part of the stable interface.
    #[doc(hidden)]
    pub fn answer(&self, request: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        // A download that fails halfway ends there, as it does on a socket.
        let _ = match (Guard { token: "token".into(), port: 80 }).admit(request) {
            Ok(request) => self.respond(&request, &mut out),
            Err(status) => refuse(&mut out, status),
        };
        out
    }

    pub(crate) fn respond(
        &self,
        request: &Request,
        out: &mut (dyn Write + Send),
    ) -> io::Result<()> {
        if let Some((_, kind, content)) = PAGE.iter().find(|(name, ..)| *name == request.route) {
            return send(out, Status::Ok, kind, content);
        }
        // With threads of its own, a download that nobody reads holds up no picture.
        let threads = self.files.options.input.formats().read().threads().max(1);
        let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(threads).build() else {
            return refuse(out, Status::Busy);
        };
        pool.install(|| match Query::parse(request.query) {
            Ok(query) => self.route(request.route, &query, out),
            Err(failure) => self.fail(&failure, out),
        })
    }

    fn route(&self, route: &str, query: &Query, out: &mut (dyn Write + Send)) -> io::Result<()> {
        let answer: fn(&Self, &Query) -> Result<Value, Failure> = match route {
            "files" => list::files,
            "channels" => list::channels,
            "events" => events::events,
            "picture" => picture::picture,
            "cursors" => picture::cursors,
            "preview" => save::preview,
            "image" => return self.download(out, |file| picture::image(self, query, file)),
            "save" => return self.download(out, |file| save::save(self, query, file)),
            "report" => {
                return match report::report(self, query) {
                    Ok(html) => send_report(out, &html),
                    Err(failure) => self.fail(&failure, out),
                };
            }
            _ => return refuse(out, Status::NotFound),
        };
        let value = match answer(self, query) {
            Ok(value) => value,
            // That a file is bad is an answer like any other, which the page shows.
            Err(failure) if failure.file().is_some() => json!({ "error": self.worded(&failure) }),
            Err(failure) => return self.fail(&failure, out),
        };
        send(out, Status::Ok, "application/json", &value.to_string())
    }

    fn download(
        &self,
        out: &mut (dyn Write + Send),
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Failure>,
    ) -> io::Result<()> {
        let mut buffer = BufWriter::with_capacity(CHUNK_BYTES, Download::new(out));
        let Err(failure) = write(&mut buffer) else { return buffer.into_inner()?.finish() };
        match buffer.into_parts().0.has_begun() {
            true => Err(io::Error::other(failure)),
            false => self.fail(&failure, out),
        }
    }

    fn fail(&self, failure: &Failure, out: &mut dyn Write) -> io::Result<()> {
        let status = if failure.file().is_some() { Status::Failed } else { Status::BadRequest };
        send(out, status, TEXT, &self.worded(failure))
    }

    fn worded(&self, failure: &Failure) -> String {
        failure.worded(&self.files.options.wording)
    }

    /// The chart of the channels that a request names.
    pub(crate) fn shown(&self, query: &Query) -> Result<Arc<Shown>, Failure> {
        self.charts.of(Chosen::new(&self.files, query.choices()?)?)
    }
}
