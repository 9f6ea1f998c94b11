//! The workbench's routes and guards, on a server that each test starts on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use pnslice_check::Case;
use serde_json::{Value, json};

use crate::harness::{Desk, column, read, test_library};

struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(desk: &Desk, arguments: &str) -> Self {
        let mut child = desk
            .command(&format!("serve --port 0 --json {arguments}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let url = serde_json::from_str::<Value>(&line).unwrap()["url"].take();
        let server = Self {
            child,
            address: url
                .as_str()
                .unwrap()
                .trim_start_matches("http://")
                .trim_end_matches('/')
                .into(),
        };
        assert!(server.address.starts_with("127.0.0.1:"));
        server
    }

    fn send(&self, request: &str, headers: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let fixed = format!(
            "Connection: close\r\nContent-Type: application/json\r\nContent-Length: {}",
            body.len()
        );
        stream
            .write_all(
                format!("{request} HTTP/1.1\r\n{headers}\r\n{fixed}\r\n\r\n{body}").as_bytes(),
            )
            .unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn call(&self, request: &str, body: &str) -> (u16, String) {
        self.send(request, &format!("Host: {}", self.address), body)
    }

    fn json(&self, request: &str, body: &str) -> Value {
        let (status, text) = self.call(request, body);
        assert_eq!(status, 200, "{text}");
        serde_json::from_str(&text).unwrap()
    }

    fn start_run(&self, order: &Value) -> String {
        format!(
            "/api/runs/{}",
            self.json("POST /api/nets/first/runs", &order.to_string())["key"].as_str().unwrap()
        )
    }

    fn wait(&self, run: &str, until: impl Fn(&Value) -> bool) -> Value {
        let poll = |_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.json(&format!("GET {run}"), "")
        };
        (0..5_000).map(poll).find(until).expect("the run gets there")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn is_over(status: &Value) -> bool {
    status["running"].is_null()
}

#[test]
fn a_run_gives_what_its_command_gives() {
    let desk = Desk::new();
    let server = Server::start(&desk, "paper.pnml");
    for order in [
        json!({"criterion": [6, 9]}),
        json!({"criterion": [6], "after": [5]}),
        json!({"criterion": [6], "sequence": [9, 5, 2]}),
    ] {
        let run = server.start_run(&order);
        for slice in server.wait(&run, is_over)["slices"].as_array().unwrap() {
            let command = slice["command"].as_str().unwrap().strip_prefix("pnslice ").unwrap();
            let own = &desk.json(command, 0)["slices"][0];
            let download = server
                .call(
                    &format!("GET {run}/{}?format=lola", slice["algorithm"].as_str().unwrap()),
                    "",
                )
                .1;
            assert_eq!(
                read(download).unwrap().net,
                read(desk.read(own["files"][0].as_str().unwrap())).unwrap().net
            );
            assert_eq!(slice["properties"]["bounded"], "kept");
        }
    }
}

#[test]
fn other_hosts_origins_and_bad_requests_are_turned_away() {
    let server = Server::start(&Desk::new(), "paper.pnml --max-upload 1K");
    let host = format!("Host: {}", server.address);
    assert_eq!(
        server
            .send("GET /api/setup", &format!("{host}\r\nOrigin: http://{}", server.address), "")
            .0,
        200
    );
    for headers in [
        "Host: other.example".into(),
        format!("{host}\r\nOrigin: http://other.example"),
        format!("{host}\r\nOrigin: null"),
        format!("{host}\r\nSec-Fetch-Site: cross-site"),
    ] {
        assert_eq!(server.send("GET /api/setup", &headers, "").0, 403, "{headers}");
    }
    assert_eq!(server.call("POST /api/nets", &" ".repeat(2000)).0, 413);
    assert!(server.call("POST /api/nets?name=shop.pnml", "").1.contains("empty"));
    assert_eq!(server.call("POST /api/examples/..%2Fshop.pnml", "").0, 404);
    assert_eq!(server.call("POST /api/nets/first/runs", r#"{"criterion": [99]}"#).0, 400);
    assert!(
        server.call("POST /api/nets/first/play", r#"{"sequence": [6]}"#).1.contains("lacks tokens")
    );
}

#[test]
fn long_runs_show_progress_are_limited_and_can_be_cancelled() {
    let (desk, case) = (Desk::new(), Case::endless());
    let order = json!({"criterion": case.criterion});
    desk.write_net("endless.pnml", case.net);
    let server = Server::start(&desk, "endless.pnml --timeout 600 --threads 1");
    let mut runs = vec![server.start_run(&order)];
    server.wait(&runs[0], |status| status["progress"].as_str().unwrap().contains("at least"));
    runs.extend((1..18).map(|_| server.start_run(&order)));
    assert_eq!(server.call("POST /api/nets/first/runs", &order.to_string()).0, 429);
    runs.iter().rev().for_each(|run| drop(server.json(&format!("DELETE {run}"), "")));
    let reasons = column(&server.wait(&runs[0], is_over)["slices"], "reason");
    assert_eq!(reasons, json!([null, null, null, null, null, "cancelled", "cancelled"]));
}

#[test]
fn foreign_plugins_run_in_isolation() {
    let server = Server::start(
        &Desk::new(),
        &format!("paper.pnml --plugin {} --timeout 0.2 --max-memory 64M", test_library("faulty")),
    );
    let status = server.wait(&server.start_run(&json!({"criterion": [6]})), is_over);
    let status_of = |name: &str| {
        status["slices"]
            .as_array()
            .unwrap()
            .iter()
            .find(|slice| slice["algorithm"] == name)
            .unwrap()["status"]
            .clone()
    };
    assert_eq!(
        ["aborts", "loops", "chatters", "yu"].map(status_of),
        ["failed", "unknown", "ok", "ok"]
    );
}
