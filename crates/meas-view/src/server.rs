//! The socket, and a thread for each connection.
//!
//! The small HTTP servers for Rust bound neither the time that a request may take to arrive nor
//! the number that may wait, and this one needs so little of HTTP that a parser is enough.

use std::{
    collections::VecDeque,
    io::{self, Read},
    net::{Ipv4Addr, Shutdown, TcpListener, TcpStream},
    sync::{Arc, Mutex, Weak},
    thread,
    time::{Duration, Instant},
};

use crate::{
    Viewer,
    cache::lock,
    guard::{Guard, LONGEST_REQUEST},
    response::{Status, refuse},
};

/// Connections that have not shown the token. One more closes the oldest.
const MOST_STRANGERS: usize = 64;
const MOST_AT_WORK: usize = 32;
const TIME_TO_ASK: Duration = Duration::from_secs(10);
const TIME_TO_LEAVE: Duration = Duration::from_secs(1);
/// A browser takes no more of a download while it asks the user where to put it.
const TIME_TO_READ: Duration = Duration::from_secs(600);

/// A [`Viewer`] on a port that only this computer can reach.
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    viewer: Viewer,
    guard: Guard,
    strangers: Mutex<VecDeque<Weak<TcpStream>>>,
    /// Each connection that is being answered holds a clone.
    at_work: Arc<()>,
}

impl Server {
    /// Listens on `127.0.0.1`, at a free port if `port` is 0.
    ///
    /// # Errors
    ///
    /// If the port is taken or not allowed, or the system gives no random numbers.
    pub fn bind(viewer: Viewer, port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let guard = Guard::new(listener.local_addr()?.port())?;
        Ok(Self { listener, viewer, guard, strangers: Mutex::default(), at_work: Arc::default() })
    }

    /// The page's address. It holds a random token, without which no request is answered.
    pub fn address(&self) -> String {
        format!("http://{}:{}/{}/", Ipv4Addr::LOCALHOST, self.guard.port, self.guard.token)
    }

    /// Answers requests until the process ends.
    pub fn run(self) -> ! {
        let server = Arc::new(self);
        loop {
            let Ok((stream, _)) = server.listener.accept() else {
                // Most likely the process is out of descriptors, until a connection ends.
                thread::sleep(Duration::from_millis(50));
                continue;
            };
            let (server, stream) = (server.clone(), Arc::new(stream));
            server.note_stranger(&stream);
            // What goes wrong with one connection is of no concern to the others.
            let _ = thread::Builder::new().spawn(move || server.serve(&stream));
        }
    }

    fn note_stranger(&self, stream: &Arc<TcpStream>) {
        let mut strangers = lock(&self.strangers);
        strangers.retain(|stranger| stranger.strong_count() > 0);
        strangers.push_back(Arc::downgrade(stream));
        if strangers.len() > MOST_STRANGERS
            && let Some(oldest) = strangers.pop_front().and_then(|oldest| oldest.upgrade())
        {
            let _ = oldest.shutdown(Shutdown::Both);
        }
    }

    fn serve(&self, stream: &Arc<TcpStream>) -> io::Result<()> {
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(TIME_TO_READ))?;
        let (head, mut out) = (read_head(stream)?, &**stream);
        match self.guard.admit(&head) {
            Ok(request) => {
                lock(&self.strangers).retain(|stranger| stranger.as_ptr() != Arc::as_ptr(stream));
                let turn = self.at_work.clone();
                match Arc::strong_count(&turn) - 1 {
                    ..=MOST_AT_WORK => self.viewer.respond(&request, &mut out)?,
                    _ => refuse(&mut out, Status::Busy)?,
                }
            }
            Err(status) => refuse(&mut out, status)?,
        }
        // Closing with bytes unread would reset the connection, and could lose the response.
        stream.shutdown(Shutdown::Write)?;
        let deadline = Instant::now() + TIME_TO_LEAVE;
        while read_before(deadline, stream, &mut [0; 4096])? > 0 {}
        Ok(())
    }
}

/// Reads up to the empty line that ends a request, the end of the stream, or the longest request.
fn read_head(stream: &TcpStream) -> io::Result<Vec<u8>> {
    let (deadline, mut head, mut buffer) = (Instant::now() + TIME_TO_ASK, Vec::new(), [0; 4096]);
    loop {
        let (count, searched) =
            (read_before(deadline, stream, &mut buffer)?, head.len().saturating_sub(3));
        head.extend_from_slice(&buffer[..count]);
        let has_end = head[searched..].windows(4).any(|four| four == b"\r\n\r\n");
        if has_end || count == 0 || head.len() >= LONGEST_REQUEST {
            return Ok(head);
        }
    }
}

fn read_before(deadline: Instant, mut stream: &TcpStream, buffer: &mut [u8]) -> io::Result<usize> {
    // Once the time is up, this fails: a timeout cannot be zero.
    stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
    stream.read(buffer)
}
