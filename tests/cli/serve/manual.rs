//! The page at `/api`, and the example in the manual.

use serde_json::Value;

use super::http::Server;
use super::text;

fn between<'a>(text: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

/// The answer to a `curl` command, which is sent to this server whatever address it names.
fn answer(server: &Server, command: &str) -> Value {
    let words = shlex::split(command).unwrap();
    let path = &words[1][words[1].find('/').unwrap()..];
    match &words[2..] {
        [flag, body] if flag == "--json" => server.connect().request("POST", path, body),
        _ => server.get(path),
    }
    .json(200)
}

#[test]
fn the_page_has_every_field_and_its_examples_work() {
    let server = Server::start();
    let page = server.get("/api").body;
    for (operation, body) in server.operations() {
        let start = format!("<section id=\"{operation}\">");
        let section = between(&page, &start, "</section>").next().unwrap();
        let (request, reply) = section.split_once("<h4>Answer</h4>").unwrap();
        let lists = |part: &str, field: &str| part.contains(&format!(">{field}</th>"));
        let escaped = between(request, "<pre>", "</pre>").next().unwrap();
        let entities = [("&quot;", "\""), ("&#39;", "'"), ("&gt;", ">"), ("&lt;", "<"), ("&amp;", "&")];
        let command =
            entities.iter().fold(escaped.to_owned(), |it, (entity, plain)| it.replace(entity, plain));
        assert!(
            command.starts_with(&format!("curl localhost/v1/{operation} ")) && !escaped.contains(['<', '>'])
        );
        let answer = answer(&server, &command);
        assert!(answer.get("refusal").is_none() && answer["holds"] != false, "{answer}");
        for (part, fields) in [(request, &body["schema"]["properties"]), (reply, &answer)] {
            fields.as_object().unwrap().keys().for_each(|it| assert!(lists(part, it), "{operation}: {it}"));
        }
        assert!(["200", "400", "403", "413", "422"].iter().all(|status| lists(reply, status)));
    }
}

#[test]
fn the_page_has_no_script_and_its_links_stay_on_the_server() {
    let server = Server::start();
    let reply = server.get("/api");
    assert_eq!(reply.header("content-type"), Some("text/html; charset=utf-8"));
    assert!(reply.header("content-security-policy").is_some());
    assert!(!["<script", "<style", " style=", "[`"].iter().any(|it| reply.body.contains(it)));
    for link in between(&reply.body, " href=\"", "\"").chain(between(&reply.body, " src=\"", "\"")) {
        match link.strip_prefix('#') {
            Some(id) => assert!(reply.body.contains(&format!(" id=\"{id}\"")), "{link}"),
            None => {
                assert_eq!(server.get(&format!("/{}", link.trim_start_matches("./"))).status, 200, "{link}")
            }
        }
    }
    let odd = server.connect().send("GET /api HTTP/1.1\r\nhost: <b>;x\r\n\r\n").reply();
    assert!(odd.body.contains("curl localhost:8080/") && !odd.body.contains(";x"));
}

#[test]
fn the_manual_names_every_operation_and_shows_real_answers() {
    let (server, manual) = (Server::start(), text("docs/reference/http-api.md"));
    server
        .operations()
        .iter()
        .for_each(|(name, _)| assert!(manual.contains(&format!("`/v1/{name}`")), "{name}"));
    let command = between(&manual, "```sh\ncurl", "```").next().unwrap();
    let mut shown = between(&manual, "```json\n", "```").map(|it| it.parse::<Value>().unwrap());
    assert_eq!(shown.next(), Some(answer(&server, &format!("curl{command}"))));
    let wrong = between(command, "'", "'").next().unwrap().replace("2026-01-05", "2026-02-30");
    assert_eq!(shown.next(), Some(server.post("eval", wrong).json(422)));
}
