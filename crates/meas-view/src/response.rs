//! Responses, and the headers that each of them has.

use std::io::{self, Write};

/// The page runs only its own script, and reaches only its own server.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
    img-src data:; media-src blob:; frame-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'";
/// A report has its script inside. So it gets an origin of its own, and reaches nothing.
const REPORT_POLICY: &str = "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; \
    style-src 'unsafe-inline'; img-src data:; media-src data:; frame-ancestors 'self'";

pub(crate) const HTML: &str = "text/html; charset=utf-8";
pub(crate) const TEXT: &str = "text/plain; charset=utf-8";

#[derive(Clone, Copy, Debug)]
pub(crate) enum Status {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    OnlyGet,
    /// The request is in order, but a file does not allow it.
    Failed,
    TooLarge,
    Busy,
}

impl Status {
    fn line(self) -> &'static str {
        match self {
            Self::Ok => "200 OK",
            Self::BadRequest => "400 Bad Request",
            Self::Forbidden => "403 Forbidden",
            Self::NotFound => "404 Not Found",
            Self::OnlyGet => "405 Method Not Allowed",
            Self::Failed => "422 Unprocessable Content",
            Self::TooLarge => "431 Request Header Fields Too Large",
            Self::Busy => "503 Service Unavailable",
        }
    }
}

fn head(status: Status, kind: &str, policy: &str, more: &str) -> String {
    format!(
        "HTTP/1.1 {}\r\nContent-Type: {kind}\r\nContent-Security-Policy: {policy}\r\n\
         X-Content-Type-Options: nosniff\r\nReferrer-Policy: same-origin\r\n\
         Cross-Origin-Resource-Policy: same-origin\r\nCache-Control: no-store\r\nAllow: GET\r\n\
         Connection: close\r\n{more}\r\n\r\n",
        status.line()
    )
}

fn whole(
    out: &mut dyn Write,
    status: Status,
    kind: &str,
    policy: &str,
    body: &[u8],
) -> io::Result<()> {
    let head = head(status, kind, policy, &format!("Content-Length: {}", body.len()));
    out.write_all(&[head.as_bytes(), body].concat())
}

pub(crate) fn send(out: &mut dyn Write, status: Status, kind: &str, body: &str) -> io::Result<()> {
    whole(out, status, kind, POLICY, body.as_bytes())
}

pub(crate) fn send_report(out: &mut dyn Write, html: &[u8]) -> io::Result<()> {
    whole(out, Status::Ok, HTML, REPORT_POLICY, html)
}

pub(crate) fn refuse(out: &mut dyn Write, status: Status) -> io::Result<()> {
    let advice = match status {
        Status::Forbidden => ". Open the whole address that was printed.",
        _ => "",
    };
    send(out, status, TEXT, &format!("{}{advice}\n", status.line()))
}

/// A file that is sent while it is made.
///
/// Until its first byte, an error can still be sent in its place. If it is not finished, the
/// browser shows that the download has failed.
pub(crate) struct Download<'a> {
    out: &'a mut (dyn Write + Send),
    head: Option<String>,
}

impl<'a> Download<'a> {
    /// The page's link names the file, so no text from an input gets into a header.
    pub(crate) fn new(out: &'a mut (dyn Write + Send)) -> Self {
        let more = "Content-Disposition: attachment\r\nTransfer-Encoding: chunked";
        Self { out, head: Some(head(Status::Ok, "application/octet-stream", POLICY, more)) }
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.head.is_none()
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.chunk(&[])
    }

    fn chunk(&mut self, bytes: &[u8]) -> io::Result<()> {
        let before = format!("{}{:x}\r\n", self.head.take().unwrap_or_default(), bytes.len());
        [before.as_bytes(), bytes, b"\r\n"].iter().try_for_each(|part| self.out.write_all(part))
    }
}

impl Write for Download<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // An empty chunk is the end.
        if !bytes.is_empty() {
            self.chunk(bytes)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
