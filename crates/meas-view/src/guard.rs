//! Lets through only the requests of the user who has the printed address.

use std::{fmt::Write, hint::black_box, io};

use crate::response::Status;

/// Room for ticking every other one of 30,000 channels.
pub(crate) const LONGEST_REQUEST: usize = 128 << 10;
const MOST_HEADERS: usize = 64;

#[derive(Debug)]
pub(crate) struct Guard {
    pub token: String,
    pub port: u16,
}

/// What an admitted request asks for.
pub(crate) struct Request<'a> {
    /// What follows the token. It is compared with fixed names, and is never a path.
    pub route: &'a str,
    pub query: &'a str,
}

impl Guard {
    pub(crate) fn new(port: u16) -> io::Result<Self> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|error| io::Error::other(error.to_string()))?;
        let mut token = String::new();
        random.iter().for_each(|byte| _ = write!(token, "{byte:02x}"));
        Ok(Self { token, port })
    }

    pub(crate) fn admit<'a>(&self, bytes: &'a [u8]) -> Result<Request<'a>, Status> {
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        match request.parse(&bytes[..bytes.len().min(LONGEST_REQUEST)]) {
            Ok(httparse::Status::Complete(_)) => {}
            Ok(_) if bytes.len() >= LONGEST_REQUEST => return Err(Status::TooLarge),
            Err(httparse::Error::TooManyHeaders) => return Err(Status::TooLarge),
            _ => return Err(Status::BadRequest),
        }
        let values = |name: &'static str| {
            let named =
                request.headers.iter().filter(move |one| one.name.eq_ignore_ascii_case(name));
            named.map(|header| header.value)
        };
        // A site can make its own name lead to this computer, but cannot change what the browser
        // then says in these two.
        let is_own_origin =
            |origin: &[u8]| origin.strip_prefix(b"http://").is_some_and(|host| self.is_own(host));
        let is_own = matches!(values("host").collect::<Vec<_>>()[..], [host] if self.is_own(host))
            && values("origin").all(is_own_origin);

        let target = request.path.and_then(|path| path.strip_prefix('/')?.split_once('/'));
        let Some((_, rest)) = target.filter(|(token, _)| is_own && self.is_token(token)) else {
            return Err(Status::Forbidden);
        };
        if request.method != Some("GET") {
            return Err(Status::OnlyGet);
        }
        let (route, query) = rest.split_once('?').unwrap_or((rest, ""));
        Ok(Request { route, query })
    }

    fn is_own(&self, host: &[u8]) -> bool {
        let host = String::from_utf8_lossy(host);
        let (name, port) = host.split_once(':').unwrap_or((&host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }

    /// Takes as long wherever the first difference is.
    fn is_token(&self, given: &str) -> bool {
        let pairs = self.token.bytes().zip(given.bytes());
        given.len() == self.token.len()
            && pairs.fold(0, |found, (a, b)| black_box(found | (a ^ b))) == 0
    }
}
