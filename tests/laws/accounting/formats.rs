//! The places and the statements of each format, found without the readers under test.

use std::ops::Range;

use serde_json::{Value, json};

/// A file with one change.
pub(super) struct Change {
    pub what: String,
    pub bytes: Vec<u8>,
    /// For an edit, the key of the statement with that of the one around it.
    pub key: String,
}

pub(super) trait Format {
    /// The file with a foreign or misplaced statement, at each place.
    fn plantings(&self, file: &[u8]) -> Vec<Change>;

    /// The file with each value altered, and with each statement that has one deleted.
    fn edits(&self, file: &[u8]) -> Vec<Change>;

    /// The share of plantings, in percent, that may be errors.
    fn most_errors(&self) -> f64 {
        70.0
    }
}

fn spliced(file: &[u8], range: Range<usize>, new: &[u8]) -> Vec<u8> {
    [&file[..range.start], new, &file[range.end..]].concat()
}

fn planted(file: &[u8], at: usize, new: impl AsRef<[u8]>) -> Change {
    let what = format!("`{}` planted at byte {at}", String::from_utf8_lossy(new.as_ref()));
    Change { what, bytes: spliced(file, at..at, new.as_ref()), key: String::new() }
}

/// Another value of the same form: its first digit is changed, or else it gets one more letter.
fn other(value: &str) -> String {
    let is_name = value.contains(['/', '#']) || value.starts_with("urn:");
    match value.find(|c: char| c.is_ascii_digit()).filter(|_| !is_name) {
        Some(at) => {
            format!("{}{}{}", &value[..at], if &value[at..=at] == "7" { 8 } else { 7 }, &value[at + 1..])
        }
        None => format!("{value}x"),
    }
}

/// The file with a value altered, and with the statement around it deleted.
fn edited(file: &[u8], key: &str, statement: Option<Range<usize>>, value: Range<usize>) -> Vec<Change> {
    let old = String::from_utf8_lossy(&file[value.clone()]);
    let altered = spliced(file, value.clone(), other(&old).as_bytes());
    let deletion = statement.map(|statement| Change {
        what: format!("`{}` deleted", String::from_utf8_lossy(&file[statement.clone()])),
        bytes: spliced(file, statement, b""),
        key: key.into(),
    });
    let alteration =
        Change { what: format!("`{old}` altered at byte {}", value.start), bytes: altered, key: key.into() };
    deletion.into_iter().chain([alteration]).collect()
}

pub(super) struct Xml {
    /// An element of the language that belongs in few places, or none.
    pub misplaced: &'static str,
    /// The attributes and elements that only name something within the file, or its version.
    pub labels: &'static [&'static str],
}

/// The start tags, each with its name and the names of those that are open.
fn start_tags(text: &str) -> Vec<(Range<usize>, Vec<&str>)> {
    let (mut tags, mut open) = (Vec::new(), Vec::new());
    for (start, _) in text.match_indices('<') {
        let tag = &text[start..=start + text[start..].find('>').unwrap()];
        match tag.as_bytes()[1] {
            b'?' | b'!' => {}
            b'/' => _ = open.pop(),
            _ => {
                open.push(tag[1..].split([' ', '\n', '/', '>']).next().unwrap());
                tags.push((start..start + tag.len(), open.clone()));
                open.truncate(open.len() - usize::from(tag.ends_with("/>")));
            }
        }
    }
    tags
}

impl Format for Xml {
    fn plantings(&self, file: &[u8]) -> Vec<Change> {
        let (text, mut changes) = (str::from_utf8(file).unwrap(), Vec::new());
        let foreign = r#"<x:until xmlns:x="urn:example:x#">1999</x:until>"#;
        let wrapped = format!(r#"<x:only xmlns:x="urn:example:x#">{}</x:only>"#, self.misplaced);
        // What is put inside a description is part of it.
        for (tag, open) in start_tags(text).into_iter().filter(|(_, open)| !open.contains(&"dct:format")) {
            let (name, is_empty) = (open[open.len() - 1], text[tag.clone()].ends_with("/>"));
            changes.push(planted(
                file,
                tag.start + 1 + name.len(),
                r#" xmlns:x="urn:example:x#" x:until="1999""#,
            ));
            changes.push(planted(file, tag.start + 1 + name.len(), r#" until="1999""#));
            // Text beside a value would alter that.
            let has_no_value = is_empty || text[tag.end..].trim_start().starts_with('<');
            for content in
                [foreign, self.misplaced, &wrapped].into_iter().chain(has_no_value.then_some("until 1999"))
            {
                let mut change = planted(file, tag.end, content);
                if is_empty {
                    change.bytes =
                        spliced(file, tag.end - 2..tag.end, format!(">{content}</{name}>").as_bytes());
                }
                changes.push(change);
            }
        }
        changes
    }

    fn edits(&self, file: &[u8]) -> Vec<Change> {
        let (text, mut changes) = (str::from_utf8(file).unwrap(), Vec::new());
        let is_label = |name: &&str| self.labels.contains(name);
        for (tag, open) in start_tags(text).into_iter().filter(|(_, open)| !open.iter().any(is_label)) {
            let key = open[open.len().saturating_sub(2)..].join("/");
            for (equals, _) in text[tag.clone()].match_indices("=\"") {
                let equals = tag.start + equals;
                let start = text[..equals].rfind([' ', '\n']).unwrap() + 1;
                let end = equals + 2 + text[equals + 2..].find('"').unwrap();
                if !text[start..].starts_with("xmlns") && !self.labels.contains(&&text[start..equals]) {
                    let key = format!("{key}/{}", &text[start..equals]);
                    changes.extend(edited(file, &key, Some(start..end + 1), equals + 2..end));
                }
            }
            let end = tag.end + text[tag.end..].find('<').unwrap_or(0);
            if !text[tag.end..end].trim().is_empty() {
                let closed = end + text[end..].find('>').unwrap() + 1;
                changes.extend(edited(file, &key, Some(tag.start..closed), tag.end..end));
            }
        }
        changes
    }
}

pub(super) struct Json;

/// The pointers to a value and to all in it, apart from contexts.
fn pointers(value: &Value, own: String, all: &mut Vec<String>) {
    match value {
        Value::Object(members) => {
            for (key, member) in members.iter().filter(|(key, _)| *key != "@context") {
                pointers(member, format!("{own}/{}", key.replace('/', "~1")), all);
            }
        }
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(at, item)| pointers(item, format!("{own}/{at}"), all))
        }
        _ => {}
    }
    all.push(own);
}

fn changed(document: &Value, pointer: &str, change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut document = document.clone();
    change(document.pointer_mut(pointer).unwrap());
    serde_json::to_vec_pretty(&document).unwrap()
}

impl Format for Json {
    fn plantings(&self, file: &[u8]) -> Vec<Change> {
        let (document, mut all) = (serde_json::from_slice(file).unwrap(), Vec::new());
        pointers(&document, String::new(), &mut all);
        let expired = json!({"leftOperand": "dateTime", "operator": "lt", "rightOperand": "1999-01-01"});
        let plants = [
            ("urn:example:x#until", json!("1999")),
            ("until", json!("1999")),
            ("rightOperandReference", json!("urn:example:x#end")),
            ("urn:example:x#only", expired.clone()),
            ("dct:description", expired),
        ];
        let objects = all.iter().filter(|pointer| document.pointer(pointer).unwrap().is_object());
        let plant = |(pointer, (key, value)): (&String, &(&str, Value))| Change {
            what: format!("`{key}` planted at {pointer}"),
            bytes: changed(&document, pointer, |object| object[key] = value.clone()),
            key: String::new(),
        };
        objects.flat_map(|pointer| plants.iter().map(move |plant| (pointer, plant))).map(plant).collect()
    }

    fn edits(&self, file: &[u8]) -> Vec<Change> {
        let (document, mut all, mut changes) =
            (serde_json::from_slice(file).unwrap(), Vec::new(), Vec::new());
        pointers(&document, String::new(), &mut all);
        for pointer in &all {
            let new = match document.pointer(pointer).unwrap() {
                Value::String(text) => json!(other(text)),
                Value::Number(number) => json!(number.as_f64().unwrap() + 7.0),
                _ => continue,
            };
            let altered = changed(&document, pointer, |value| *value = new);
            let (parent, key) = pointer.rsplit_once('/').unwrap();
            let bytes = changed(&document, parent, |parent| match parent {
                Value::Array(items) => _ = items.remove(key.parse().unwrap()),
                _ => _ = parent.as_object_mut().unwrap().remove(&key.replace("~1", "/")),
            });
            let keys: Vec<_> = pointer.split('/').filter(|key| key.parse::<usize>().is_err()).collect();
            let key = keys[keys.len().saturating_sub(2)..].join("/");
            changes.push(Change { what: format!("{pointer} deleted"), bytes, key: key.clone() });
            changes.push(Change { what: format!("{pointer} altered"), bytes: altered, key });
        }
        changes
    }
}

/// Turtle as we lay it out, with a statement on each line.
pub(super) struct Turtle;

/// The lines that begin a statement of some subject: where each starts, and its text.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().filter(|line| line.starts_with(' ')).map(str::trim_start);
    let has_predicate = |line: &&str| {
        line.trim_end_matches([' ', ';', '.', ',']).contains(' ') && !line.starts_with([']', '[', '"', ')'])
    };
    lines.filter(has_predicate).map(move |line| (line.as_ptr().addr() - text.as_ptr().addr(), line))
}

impl Format for Turtle {
    fn plantings(&self, file: &[u8]) -> Vec<Change> {
        let plants = [
            "<urn:example:x#until> 1999 ; ",
            "odrl:rightOperandReference <urn:example:x#end> ; ",
            "<urn:example:x#only> [ odrl:leftOperand odrl:count ; odrl:operator odrl:lt ; odrl:rightOperand 1 ] ; ",
        ];
        let places = statements(str::from_utf8(file).unwrap());
        places.flat_map(|(at, _)| plants.map(|plant| planted(file, at, plant))).collect()
    }

    fn edits(&self, file: &[u8]) -> Vec<Change> {
        let simple = statements(str::from_utf8(file).unwrap()).filter(|(_, line)| !line.contains(['[', '(']));
        let edit = |(start, line): (usize, &str)| {
            let (key, object) = line.split_once(' ').unwrap();
            let object = object.trim_end_matches([' ', ';', '.', ',']);
            let value = object.split("^^").next().unwrap().trim_matches(['<', '>', '"']);
            let at = start + value.as_ptr().addr() - line.as_ptr().addr();
            edited(file, key, line.ends_with(';').then_some(start..start + line.len()), at..at + value.len())
        };
        simple.flat_map(edit).collect()
    }
}

/// The abstract syntax of OMA REL, in which every word but a label counts.
pub(super) struct Abstract;

fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let words = text.split([' ', '\n', '{', '}', '[', ']', ',', ';', '"']).filter(|word| !word.is_empty());
    words.map(move |word| word.as_ptr().addr() - text.as_ptr().addr()).map(move |start| {
        start
            ..start
                + text[start..]
                    .find([' ', '\n', '{', '}', '[', ']', ',', ';', '"'])
                    .unwrap_or(text.len() - start)
    })
}

impl Format for Abstract {
    fn plantings(&self, file: &[u8]) -> Vec<Change> {
        let text = str::from_utf8(file).unwrap();
        let places = words(text).filter(|word| text[..word.start].matches('"').count().is_multiple_of(2));
        let plants =
            [r#"<x:until xmlns:x="urn:example:x#">1999</x:until> and "#, "unless 1999 ", "and timer 7 "];
        places.flat_map(|word| plants.map(|plant| planted(file, word.start, plant))).collect()
    }

    fn edits(&self, file: &[u8]) -> Vec<Change> {
        let text = str::from_utf8(file).unwrap();
        let pairs = words(text).zip(words(text).skip(1)).map(|(key, word)| (&text[key], word));
        let statements = pairs.filter(|(key, _)| !["id", "version"].contains(key));
        statements.flat_map(|(key, word)| edited(file, key, Some(word.clone()), word)).collect()
    }

    /// It is a strict grammar.
    fn most_errors(&self) -> f64 {
        99.9
    }
}

pub(super) struct Wbxml;

/// Where each element's content begins, and the inline strings, without their tokens.
fn tokens(file: &[u8]) -> (Vec<usize>, Vec<Range<usize>>) {
    let (mut contents, mut strings, mut at) = (Vec::new(), Vec::new(), 4 + usize::from(file[3]));
    while let Some(&token) = file.get(at) {
        at += 1;
        match token {
            0x01 => {}
            0x03 => {
                let end = at + file[at..].iter().position(|&byte| byte == 0).unwrap();
                strings.push(at..end);
                at = end + 1;
            }
            0xC3 => at += 1 + usize::from(file[at]),
            _ => {
                at += if token & 0x80 == 0 {
                    0
                } else {
                    1 + file[at..].iter().position(|&byte| byte == 0x01).unwrap()
                };
                contents.extend((token & 0x40 != 0).then_some(at));
            }
        }
    }
    (contents, strings)
}

impl Format for Wbxml {
    fn plantings(&self, file: &[u8]) -> Vec<Change> {
        // An `end` with a time in it, and an empty `rights`.
        let plants: [&[u8]; 2] = [b"\x56\x031999-01-01T00:00:00\x00\x01", b"\x05"];
        tokens(file).0.into_iter().flat_map(|at| plants.map(|plant| planted(file, at, plant))).collect()
    }

    fn edits(&self, file: &[u8]) -> Vec<Change> {
        // The first string is the version.
        let strings = tokens(file).1.into_iter().skip(1);
        let tag = |text: &Range<usize>| format!("tag {:#x}", file[text.start - 2]);
        strings.flat_map(|text| edited(file, &tag(&text), Some(text.start - 2..text.end + 2), text)).collect()
    }
}
