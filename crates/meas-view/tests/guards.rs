//! Each guard, against a server that the test has started.

use std::{
    fs,
    io::{Read, Write},
    net::TcpStream,
    path::Path,
    thread,
};

use meas_view::{Server, ViewOptions, Viewer};

const HOSTILE: &str = "<script>alert(1)</script>";

/// A server for `shown/`, which has one table. Beside that folder lies a second.
struct Served {
    folder: tempfile::TempDir,
    host: String,
    token: String,
}

struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Served {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let shown = folder.path().join("shown");
        fs::create_dir(&shown).unwrap();
        fs::write(shown.join("run.csv"), format!("time [s],{HOSTILE} [V]\n0,1\n1,2\n2,4\n"))
            .unwrap();
        fs::write(folder.path().join("private.csv"), "time [s],secret\n0,1\n1,2\n").unwrap();

        let viewer = Viewer::new(&[shown.join("run.csv")], ViewOptions::default()).unwrap();
        let server = Server::bind(viewer, 0).unwrap();
        let address = server.address();
        thread::spawn(move || server.run());
        let (host, token) = address.strip_prefix("http://").unwrap().split_once('/').unwrap();
        Self { folder, host: host.into(), token: token.trim_end_matches('/').into() }
    }

    fn send(&self, request: &str) -> Response {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = Vec::new();
        stream.read_to_end(&mut response).unwrap();
        let response = String::from_utf8_lossy(&response);
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        Response { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    fn get_with(&self, target: &str, headers: &str) -> Response {
        self.send(&format!("GET {target} HTTP/1.1\r\n{headers}\r\n"))
    }

    fn get(&self, route: &str) -> Response {
        self.get_with(&format!("/{}/{route}", self.token), &format!("Host: {}\r\n", self.host))
    }
}

#[test]
fn each_server_has_a_loopback_port_and_a_token_of_its_own() {
    let (one, other) = (Served::new(), Served::new());
    let stream = TcpStream::connect(&one.host).unwrap();
    assert!(stream.peer_addr().unwrap().ip().is_loopback());
    assert_ne!(one.host, other.host);
    assert_ne!(one.token, other.token);
    assert_eq!(one.token.len(), 32);
}

/// The kernel's list of sockets shows what a server is bound to, whatever address it prints.
#[cfg(all(target_os = "linux", target_endian = "little"))]
#[test]
fn it_listens_on_loopback_alone() {
    let served = Served::new();
    let port: u16 = served.host.split_once(':').unwrap().1.parse().unwrap();
    let sockets = fs::read_to_string("/proc/self/net/tcp").unwrap();
    let rows = sockets.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let listening = rows.filter(|row| row[3] == "0A" && row[1].ends_with(&format!(":{port:04X}")));
    assert_eq!(Vec::from_iter(listening.map(|row| row[1])), [format!("0100007F:{port:04X}")]);
}

#[test]
fn every_request_needs_the_token() {
    let served = Served::new();
    let (token, host) = (&served.token, format!("Host: {}\r\n", served.host));
    let wrong =
        ["", "/", &format!("/{}", &token[1..]), &format!("/{token}0"), &format!("/{:032}", 0)];
    for route in ["", "main.js", "files", "channels?file=0", "save?to=csv", "report?file=0"] {
        assert_eq!(served.get(route).status, 200, "{route}");
        for prefix in wrong {
            let refused = served.get_with(&format!("{prefix}/{route}"), &host);
            assert_eq!(refused.status, 403, "{prefix}/{route}");
            assert!(!refused.body.contains(token) && !refused.head.contains(token));
        }
    }
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let served = Served::new();
    let (host, target) = (&served.host, format!("/{}/files", served.token));
    let by_name = host.replace("127.0.0.1", "localhost");
    for (headers, status) in [
        (format!("Host: {host}\r\nOrigin: http://{host}\r\n"), 200),
        (format!("Host: {by_name}\r\n"), 200),
        (String::new(), 403),
        (format!("Host: {}\r\n", host.replace("127.0.0.1", "site.example")), 403),
        (format!("Host: {}\r\n", host.replace(':', ".example:")), 403),
        ("Host: 127.0.0.1:1\r\n".into(), 403),
        (format!("Host: {host}\r\nHost: site.example\r\n"), 403),
        (format!("Host: {host}\r\nOrigin: http://site.example\r\n"), 403),
        (format!("Host: {host}\r\nOrigin: http://127.0.0.1:1\r\n"), 403),
        (format!("Host: {host}\r\nOrigin: null\r\n"), 403),
    ] {
        assert_eq!(served.get_with(&target, &headers).status, status, "{headers}");
    }
}

#[test]
fn no_request_names_a_path() {
    let served = Served::new();
    let private = served.folder.path().join("private.csv");
    let encoded: String =
        form_urlencoded::byte_serialize(private.to_str().unwrap().as_bytes()).collect();
    for (route, status) in [
        ("run.csv", 404),
        ("../private.csv", 404),
        ("..%2Fprivate.csv", 404),
        ("channels?file=1", 400),
        ("channels?file=../private.csv", 400),
        (&format!("channels?file={encoded}"), 400),
        (&format!("save?to=csv&c={encoded}:0"), 400),
    ] {
        let response = served.get(route);
        assert_eq!(response.status, status, "{route}");
        assert!(!response.body.contains("secret"));
    }
}

#[test]
fn saving_writes_nothing_to_disk() {
    let served = Served::new();
    for to in ["csv", "famos", "json"] {
        assert_eq!(served.get(&format!("save?to={to}&output=out.{to}")).status, 200);
        assert_eq!(served.get(&format!("preview?to={to}")).status, 200);
    }
    let count = |folder: &Path| fs::read_dir(folder).unwrap().count();
    assert_eq!([served.folder.path(), &served.folder.path().join("shown")].map(count), [2, 1]);
    assert!(["run-view.csv", "out.csv"].iter().all(|name| !Path::new(name).exists()));

    let put = format!("PUT /{}/save HTTP/1.1\r\nHost: {}\r\n\r\n", served.token, served.host);
    assert_eq!(served.send(&put).status, 405);
}

#[test]
fn sizes_are_bounded() {
    let served = Served::new();
    assert_eq!(served.get("picture?width=8000&height=200").status, 200);
    for query in [
        "width=8001&height=200",
        "width=400&height=4294967295",
        "width=0&height=0",
        "width=400&height=300&c=0:0-18446744073709551615",
        "width=400&height=300&c=0:0.0.0",
        "width=400&height=300&x=~~0~inf",
        &format!("width=400&height=300{}", "&c=0:0".repeat(65)),
        &format!("width=400&height=300{}", "&a=1".repeat(1000)),
    ] {
        assert_eq!(served.get(&format!("picture?{query}")).status, 400, "{query}");
    }
    assert_eq!(served.get("cursors?figure=0&at=0&at=1&at=2").status, 400);
    assert_eq!(served.get(&format!("files?{}", "a".repeat(140_000))).status, 431);
    assert_eq!(served.get_with("/", &"A: b\r\n".repeat(100)).status, 431);
}

#[test]
fn connections_that_say_nothing_do_not_keep_the_user_out() {
    let served = Served::new();
    let mut idle: Vec<_> = (0..100).map(|_| TcpStream::connect(&served.host).unwrap()).collect();
    assert_eq!(served.get("files").status, 200);
    assert_eq!(idle[0].read(&mut [0]).unwrap_or(0), 0, "the oldest is closed");
}

#[test]
fn text_from_a_file_stays_text_under_a_policy() {
    let served = Served::new();
    let page = served.get("");
    assert!(page.head.contains("Content-Security-Policy: default-src 'none'; script-src 'self';"));

    let list = served.get("channels?file=0");
    assert!(list.body.contains(HOSTILE));
    assert!(list.head.contains("Content-Type: application/json") && list.head.contains("nosniff"));
    for route in
        ["picture?width=800&height=400", "image?to=svg&width=800&height=400", "report?file=0"]
    {
        let drawn = served.get(route);
        assert!(drawn.body.contains("&lt;script&gt;") && !drawn.body.contains(HOSTILE), "{route}");
    }
    assert!(served.get("report?file=0").head.contains("Content-Security-Policy: sandbox"));
}
