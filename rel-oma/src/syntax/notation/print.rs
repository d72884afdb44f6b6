//! The model as text, one `with` for each permission.

use std::fmt::Write;

use rel_core::accounting::{Fate, Stray};
use rel_core::xml::{Element, Writer};
use rel_core::{Diagnostic, Notes};

use super::tokens::bare;
use crate::model::{Asset, Constraint, Extras, Permission, Rights, RightsObject, System, Test, title};
use crate::vocabulary::Version;

const LINE_WIDTH: usize = 100;

pub(in crate::syntax) fn write(rights: &Rights, notes: &mut Notes) -> Result<String, Diagnostic> {
    let mut printer = Printer { notes };
    let agreements = rights.objects.iter().map(|object| printer.agreement(object));
    Ok(agreements.collect::<Result<Vec<_>, _>>()?.join("\n"))
}

struct Printer<'a> {
    notes: &'a mut Notes,
}

impl Printer<'_> {
    fn agreement(&mut self, object: &RightsObject) -> Result<String, Diagnostic> {
        let version = (object.version.0 != Version::default()).then(|| object.version.0.into());
        let settings = [
            ("uid", object.uid.as_deref()),
            ("id", object.id.as_deref()),
            ("version", version),
            ("issuer", object.issuer.0.as_deref()),
        ];
        let mut lines = vec![with_settings("agreement".to_owned(), settings)];
        self.leave(&object.context_extras.0)?;
        lines.extend(self.foreign(&object.extras)?);
        let assets = object.assets.iter().map(|asset| self.asset(asset)).collect::<Result<Vec<_>, _>>()?;
        lines.push(enclosed("about {", &assets, ",", "}"));
        lines.extend(self.foreign(&object.agreement_extras)?);
        for permission in &object.permissions {
            lines.push(self.permission(permission, object)?);
        }
        Ok(lines.join("\n  ") + "\n")
    }

    fn asset(&mut self, asset: &Asset) -> Result<String, Diagnostic> {
        self.leave(&asset.context_extras.0)?;
        let settings = [("id", asset.id.as_deref()), ("inherits", asset.parent.as_deref())];
        let mut parts = vec![with_settings(uid(asset), settings)];
        parts.extend(self.foreign(&asset.extras)?);
        parts.extend(fragments(asset.keys.iter().map(|key| &key.0))?);
        Ok(parts.join(" "))
    }

    fn permission(&mut self, permission: &Permission, object: &RightsObject) -> Result<String, Diagnostic> {
        let arrow = match permission.assets {
            Some(_) => {
                format!("-{{{}}}->", object.assets_of(permission).map(uid).collect::<Vec<_>>().join(", "))
            }
            None => "->".to_owned(),
        };
        let mut entries = Vec::new();
        for grant in &permission.grants {
            self.leave(&grant.extras.0)?;
            entries.push(format!("{} {arrow} {}", guard(&grant.constraint)?, grant.action.word()));
        }
        let outer = if entries.is_empty() { &arrow } else { "->" };
        let head = format!("with {} {outer} or[", guard(&permission.constraint)?);
        entries.extend(self.foreign(&permission.extras)?);
        let address = [("on-expired", permission.on_expired_url.as_deref())];
        Ok(with_settings(enclosed(&head, &entries, ";", "]"), address))
    }

    /// Foreign elements stand in the text as XML. Foreign attributes have no place.
    fn foreign(&mut self, extras: &Extras) -> Result<Vec<String>, Diagnostic> {
        self.leave(extras.0.iter().filter(|stray| !stray.is_child))?;
        fragments(extras.elements())
    }

    /// Lists what the syntax has no place for, and refuses to lose a restriction.
    fn leave<'s>(&mut self, strays: impl IntoIterator<Item = &'s Stray>) -> Result<(), Diagnostic> {
        for stray in strays {
            if stray.fate == Fate::Restriction {
                let message =
                    format!("the abstract syntax has no place for the restriction `{}`", stray.term);
                return Err(Diagnostic::new(message, stray.span).with_help("`--syntax xml` keeps it"));
            }
            self.notes.leave(title(stray));
        }
        Ok(())
    }
}

fn fragments<'a>(elements: impl Iterator<Item = &'a Element>) -> Result<Vec<String>, Diagnostic> {
    elements.map(Writer::fragment).collect()
}

/// A list on one line if it fits, else with each item on its own.
fn enclosed(open: &str, items: &[String], separator: &str, close: &str) -> String {
    let line = format!("{open}{}{close}", items.join(&format!("{separator} ")));
    if line.len() < LINE_WIDTH || items.is_empty() {
        return line;
    }
    format!("{open}\n    {}\n  {close}", items.join(&format!("{separator}\n    ")))
}

fn with_settings<'a>(
    mut text: String,
    settings: impl IntoIterator<Item = (&'a str, Option<&'a str>)>,
) -> String {
    for (name, value) in settings {
        text.extend(value.map(|value| format!(" {name} {}", word(value))));
    }
    text
}

fn guard(constraint: &Constraint) -> Result<String, Diagnostic> {
    let terms = constraint.stated().map(|it| term(&it.test)).collect::<Result<Vec<_>, _>>()?;
    Ok(if terms.is_empty() { "True".to_owned() } else { terms.join(" and ") })
}

fn term(test: &Test) -> Result<String, Diagnostic> {
    Ok(match test {
        Test::Count(count) => format!("count {count}"),
        Test::TimedCount { count, timer } => format!("timed-count {count} timer {timer}"),
        Test::Datetime { start, end, .. } => {
            let [start, end] = [start, end].map(|at| at.map(|at| at.to_string()));
            with_settings(String::new(), [("from", start.as_deref()), ("until", end.as_deref())])
                .trim()
                .into()
        }
        Test::Interval(length) => format!("interval {}", word(&length.to_string())),
        Test::Accumulated(length) => format!("accumulated {}", word(&length.to_string())),
        Test::Individual(users) => format!("individual {}", one_or_several(users.iter().map(|it| word(it)))),
        Test::System(systems) => format!("system {}", one_or_several(systems.iter().map(system))),
        Test::Tracked { timed, content_access_granted } => {
            let timed = timed.map_or_else(String::new, |seconds| format!(" timed {seconds}"));
            format!("tracked{timed}{}", if *content_access_granted { " content-access-granted" } else { "" })
        }
        Test::Unknown(unknown) | Test::Veto(unknown) => Writer::fragment(&unknown.element)?,
    })
}

fn system(system: &System) -> String {
    with_settings(word(&system.uid), [("version", system.version.as_deref())])
}

fn one_or_several(items: impl Iterator<Item = String>) -> String {
    match <[String; 1]>::try_from(items.collect::<Vec<_>>()) {
        Ok([only]) => only,
        Err(several) => format!("{{{}}}", several.join(", ")),
    }
}

fn uid(asset: &Asset) -> String {
    word(asset.uid.as_deref().unwrap_or_default())
}

/// The text, in quotes unless it reads back as one word.
fn word(text: &str) -> String {
    if bare(text).is_ok_and(|(_, word)| word == text) && text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.to_owned();
    }
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if character.is_control() => _ = write!(quoted, "{}", character.escape_unicode()),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
