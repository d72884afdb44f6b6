//! Drives headless Chromium through chromedriver, both on loopback.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::http::{Connection, Server};
use crate::kit::Scratch;

pub(super) const TAB: &str = "\u{e004}";
pub(super) const ENTER: &str = "\u{e007}";
pub(super) const DOWN: &str = "\u{e015}";

pub(super) const WIDE: u32 = 1200;

/// The view that is open.
const SHOWN: &str = "main > section:not([hidden])";
const PATIENCE: Duration = Duration::from_secs(60);
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync";

/// The playground, open in a browser of its own.
pub(super) struct Browser {
    driver: Driver,
    session: String,
    server: Server,
    _profile: Scratch,
    downloads: Scratch,
}

struct Driver {
    process: Child,
    address: String,
}

impl Driver {
    fn start() -> Self {
        let mut process =
            Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let port = lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.replace('.', "")));
        Self { process, address: format!("127.0.0.1:{}", port.unwrap()) }
    }

    #[track_caller]
    fn post(&self, path: &str, body: Value) -> Value {
        Connection::to(&self.address).request("POST", path, body.to_string()).json(200)["value"].take()
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // This ends its browsers too.
        Connection::to(&self.address).request("GET", "/shutdown", "");
        let _ = self.process.wait();
    }
}

impl Browser {
    pub(super) fn open(view: &str, width: u32) -> Self {
        let (driver, profile) = (Driver::start(), Scratch::new());
        let mut args: Vec<_> = FLAGS.split(' ').map(str::to_owned).collect();
        args.push(format!("--user-data-dir={}", profile.path("")));
        let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
        args.extend(is_root.then(|| "--no-sandbox".into()));
        let path = std::env::var_os("PATH").unwrap();
        let binary =
            std::env::split_paths(&path).map(|folder| folder.join("chromium")).find(|it| it.is_file());
        let capabilities = json!({
            "goog:chromeOptions": {"binary": binary.unwrap(), "args": args},
            "goog:loggingPrefs": {"browser": "SEVERE", "performance": "ALL"},
        });
        let session = driver.post("/session", json!({"capabilities": {"alwaysMatch": capabilities}}));
        let session = format!("/session/{}", session["sessionId"].as_str().unwrap());
        let browser =
            Self { driver, session, server: Server::start(), _profile: profile, downloads: Scratch::new() };
        let downloads = json!({"behavior": "allow", "downloadPath": browser.downloads.path("")});
        browser.devtools("Browser.setDownloadBehavior", downloads);
        let screen = json!({"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false});
        browser.devtools("Emulation.setDeviceMetricsOverride", screen);
        browser.visit(view);
        browser
    }

    /// Goes to the page's address with this fragment.
    pub(super) fn visit(&self, fragment: &str) {
        self.post("url", json!({"url": format!("{}#{fragment}", self.origin())}));
    }

    pub(super) fn reload(&self) {
        self.post("refresh", json!({}));
    }

    /// Says yes to the question that the page asks.
    pub(super) fn confirm(&self) {
        self.post("alert/accept", json!({}));
    }

    fn origin(&self) -> String {
        format!("http://{}/", self.server.address)
    }

    #[track_caller]
    fn post(&self, command: &str, body: Value) -> Value {
        self.driver.post(&format!("{}/{command}", self.session), body)
    }

    fn devtools(&self, command: &str, parameters: Value) -> Value {
        self.post("goog/cdp/execute", json!({"cmd": command, "params": parameters}))
    }

    /// The value of a JavaScript expression, in which `found` lists the elements that match.
    #[track_caller]
    pub(super) fn eval(&self, selector: &str, expression: &str) -> Value {
        let script =
            format!("const found = [...document.querySelectorAll(arguments[0])]; return {expression}");
        self.post("execute/sync", json!({"script": script, "args": [selector]}))
    }

    pub(super) fn count(&self, selector: &str) -> u64 {
        self.eval(selector, "found.length").as_u64().unwrap()
    }

    /// Waits until the page is up to date, and an element that matches shows these words.
    #[track_caller]
    pub(super) fn shows(&self, selector: &str, words: &str) {
        let started = Instant::now();
        loop {
            let shown = self.eval(
                selector,
                "found.filter((it) => it.checkVisibility()).map((it) => it.innerText).join()",
            );
            if shown.as_str().unwrap().contains(words) && self.count("[aria-busy=true]") == 0 {
                return;
            }
            assert!(started.elapsed() < PATIENCE, "`{selector}` shows {shown}, not {words:?}");
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    #[track_caller]
    fn element(&self, selector: &str) -> String {
        let found = self.post("element", json!({"using": "css selector", "value": selector}));
        format!("element/{}", found.as_object().unwrap().values().next().unwrap().as_str().unwrap())
    }

    #[track_caller]
    pub(super) fn click(&self, selector: &str) {
        self.post(&format!("{}/click", self.element(selector)), json!({}));
    }

    /// Opens the entry of the view's menu that has these words in it.
    #[track_caller]
    pub(super) fn pick(&self, words: &str) {
        let menu = format!("{SHOWN} .work option");
        let value = self.eval(&menu, &format!("found.find((it) => it.text.includes({words:?})).value"));
        self.click(&format!("{menu}[value={value}]"));
    }

    /// Presses the button that downloads a file of this name, and gives the path of the file.
    #[track_caller]
    pub(super) fn download(&self, button: &str, name: &str) -> String {
        self.click(&format!("{SHOWN} {button}"));
        let (started, path) = (Instant::now(), self.downloads.path(name));
        // The browser may make an empty file first, to hold the name.
        while !std::fs::metadata(&path).is_ok_and(|file| file.len() > 0) {
            assert!(started.elapsed() < PATIENCE, "`{name}` was not downloaded");
            std::thread::sleep(Duration::from_millis(100));
        }
        path
    }

    /// Replaces the text of a control of the view.
    #[track_caller]
    pub(super) fn write(&self, control: &str, text: &str) {
        self.eval(&format!("{SHOWN} {control}"), "found[0].focus(), found[0].select()");
        self.devtools("Input.insertText", json!({"text": text}));
    }

    /// Replaces the text of the editor with this label.
    pub(super) fn paste(&self, editor: &str, text: &str) {
        self.write(&format!("[aria-label='{editor}'] textarea"), text);
    }

    /// Drops a file on the editor with this label.
    pub(super) fn drop_file(&self, editor: &str, name: &str, bytes: &[u8]) {
        let drop = format!(
            "((dataTransfer) => {{
                dataTransfer.items.add(new File([Uint8Array.from({bytes:?})], {name:?}));
                found[0].dispatchEvent(new DragEvent('drop', {{dataTransfer, cancelable: true}}));
            }})(new DataTransfer())"
        );
        self.eval(&format!("{SHOWN} [aria-label='{editor}']"), &drop);
    }

    pub(super) fn press(&self, key: &str) {
        let strokes = ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key}));
        self.post("actions", json!({"actions": [{"type": "key", "id": "keyboard", "actions": strokes}]}));
    }

    /// Presses Tab until the element has the focus.
    #[track_caller]
    pub(super) fn tab_to(&self, selector: &str) {
        let reached = (0..80).any(|_| {
            self.press(TAB);
            self.count(&format!("{selector}:focus-visible")) == 1
        });
        assert!(reached, "Tab does not reach `{selector}`");
    }

    /// Leaves a picture in `target/tmp`, for a person to look at.
    pub(super) fn screenshot(&self, name: &str) {
        let shot = self.devtools("Page.captureScreenshot", json!({}));
        let path = format!("{}/playground-{name}.png", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(path, BASE64_STANDARD.decode(shot["data"].as_str().unwrap()).unwrap()).unwrap();
    }

    /// Asserts that the page asked nothing of any other server, and that no script or policy complained.
    pub(super) fn close(self) {
        let log = |kind| {
            let entries = self.post("se/log", json!({"type": kind}));
            entries
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["message"].as_str().unwrap().to_owned())
                .collect::<Vec<_>>()
        };
        let events =
            log("performance").into_iter().map(|entry| entry.parse::<Value>().unwrap()["message"].take());
        let requests = events.filter(|event| event["method"] == "Network.requestWillBeSent");
        let urls: Vec<_> = requests
            .filter(|event| event["params"]["documentURL"].as_str().unwrap().starts_with(&self.origin()))
            .map(|event| event["params"]["request"]["url"].as_str().unwrap().to_owned())
            .collect();
        assert!(urls.iter().any(|url| url.contains("/v1/")), "{urls:?}");
        assert!(
            urls.iter().all(|url| url.trim_start_matches("blob:").starts_with(&self.origin())),
            "{urls:?}"
        );
        // The browser logs the answer to a bad licence too.
        let complaints: Vec<_> =
            log("browser").into_iter().filter(|it| !it.contains("status of 422")).collect();
        assert_eq!(complaints, [""; 0]);
    }
}
