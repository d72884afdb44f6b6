//! Messages, witnesses and lists, in words.

use crate::operations::words::{quoted, safe};
use crate::{Certificate, Change, Comparison, History, Image, Message, Refusal, Report, Signature, Verdict};

/// The most warnings, and the most uses of a witness, that are shown. JSON has them all.
const SHOWN: usize = 20;

/// Lines for a person to read. Whatever is added is escaped, so input cannot forge a line.
#[derive(Default)]
pub(crate) struct Text(String);

impl Text {
    pub(crate) fn line(&mut self, line: impl AsRef<str>) -> &mut Self {
        self.0.push_str(safe(line.as_ref()).trim_end());
        self.0.push('\n');
        self
    }

    /// A message under a label such as `error`, with its place.
    pub(crate) fn message(&mut self, label: &str, message: &Message) -> &mut Self {
        match (&message.file, &message.excerpt) {
            (Some(file), None) => self.line(format!("{label}: {file}: {}", message.message)),
            _ => self.line(format!("{label}: {}", message.message)).excerpt(message),
        }
    }

    /// The line that a message is about, with the place marked.
    pub(crate) fn excerpt(&mut self, message: &Message) -> &mut Self {
        let (Some(place), Some(line), Some(excerpt)) = (message.place(), message.line, &message.excerpt)
        else {
            return self;
        };
        let [before, marked, after] = [&excerpt.before, &excerpt.marked, &excerpt.after]
            .map(|part| safe(&part.replace('\t', "  ")).into_owned());
        let gutter = " ".repeat(line.to_string().len().max(2));
        let (indent, marks) = (" ".repeat(before.chars().count()), "^".repeat(marked.chars().count().max(1)));
        self.line(format!("{gutter} ,-[{place}]"))
            .line(format!("{line:2} | {before}{marked}{after}"))
            .line(format!("{gutter} : {indent}{marks}"))
    }

    pub(crate) fn help(&mut self, message: &Message) -> &mut Self {
        match &message.help {
            Some(help) => self.line(format!("  help: {help}")),
            None => self,
        }
    }

    /// A history after its caption: one use on the same line, or several beneath.
    pub(crate) fn witness(&mut self, caption: &str, history: Option<&History>) -> &mut Self {
        self.indented_witness("  ", caption, history)
    }

    fn indented_witness(&mut self, indent: &str, caption: &str, history: Option<&History>) -> &mut Self {
        let Some(mut uses) = history.map(History::uses) else { return self };
        if uses.len() == 1
            && let Some(only) = uses.next()
        {
            return self.line(format!("{indent}{caption}: {only}"));
        }
        self.line(format!("{indent}{caption}:"));
        for used in uses.by_ref().take(SHOWN) {
            self.line(format!("{indent}  {used}"));
        }
        self.more(uses.len(), "uses")
    }

    /// Every right gained and lost with its witness, the changes that no history shows, and what stays open.
    pub(crate) fn review(&mut self, comparison: &Comparison) -> &mut Self {
        let differences = comparison.differences.as_deref().unwrap_or_default();
        for alike in differences.chunk_by(|one, other| one.change == other.change) {
            self.line(match alike[0].change {
                Change::Other => "changes that no history shows:".into(),
                change => format!("{change}:"),
            });
            for difference in alike {
                self.line(format!("  - {}", difference.message));
                self.indented_witness("    ", "for example", difference.witness.as_ref());
            }
        }
        self.list("by the facts", &comparison.facts).list("not settled", &Vec::from_iter(comparison.doubts()))
    }

    /// The conventions that a verdict depends on: all of them, or one line that counts them.
    pub(crate) fn assumptions(&mut self, assumptions: &[&str], in_full: bool) -> &mut Self {
        match assumptions.len() {
            _ if in_full => self.list("assuming", assumptions),
            0 => self,
            1 => self.line("assuming 1 convention, which --assumptions lists"),
            count => self.line(format!("assuming {count} conventions, which --assumptions lists")),
        }
    }

    /// The witnesses and remarks of a comparison.
    fn witnesses(&mut self, comparison: &Comparison, [first, second]: [&str; 2]) -> &mut Self {
        self.witness(first, comparison.only_first.as_ref()).witness(second, comparison.only_second.as_ref());
        comparison.remarks.iter().fold(self, |text, remark| text.line(format!("  {remark}")))
    }

    /// A heading and its items, if there are any.
    pub(crate) fn list(&mut self, heading: &str, items: &[impl AsRef<str>]) -> &mut Self {
        if !items.is_empty() {
            self.line(format!("{heading}:"));
        }
        items.iter().fold(self, |text, item| text.line(format!("  - {}", item.as_ref())))
    }

    fn more(&mut self, count: usize, things: &str) -> &mut Self {
        if count > 0 { self.line(format!("... and {count} more {things}")) } else { self }
    }

    pub(crate) fn finish(&mut self) -> String {
        std::mem::take(&mut self.0)
    }
}

pub(crate) fn error(message: &Message) -> String {
    Text::default().message("error", message).help(message).finish()
}

pub(crate) fn warnings(warnings: &[Message]) -> String {
    let mut text = Text::default();
    for warning in warnings.iter().take(SHOWN) {
        text.message("warning", warning).help(warning);
    }
    let is_complete = !warnings.iter().skip(SHOWN).any(|warning| warning.is_past_limit);
    let things = if is_complete { "warnings" } else { "warnings, at least" };
    text.more(warnings.len().saturating_sub(SHOWN), things).finish()
}

/// What a verdict line adds about statements that were not read.
pub(crate) fn unread(unread: &[Message]) -> String {
    match unread.len() {
        0 => String::new(),
        1 => "; 1 statement is unread".into(),
        count => format!("; {count} statements are unread"),
    }
}

fn signature(text: &mut Text, signature: &Signature) {
    let Signature { assets, parties, actions, attributes, .. } = signature;
    text.line("signature:");
    for (sort, names) in
        [("assets", assets), ("parties", parties), ("actions", actions), ("attributes", attributes)]
    {
        text.line(format!(
            "  {sort}: {}",
            if names.is_empty() { "none".into() } else { quoted(names, ", ") }
        ));
    }
}

/// A licence's signature and its image in the usage institution.
pub(crate) fn image(image: &Image) -> String {
    let mut text = Text::default();
    signature(text.line(""), &image.signature);
    text.list("its image in the usage institution", &image.sentence).finish()
}

/// A certificate in words.
pub(crate) fn explanation(certificate: &Certificate) -> String {
    let (mut text, explanation) = (Text::default(), certificate.explain());
    signature(text.line(""), &explanation.signature);
    let [first, second] = certificate.names();
    text.list(&format!("the first, `{first}`, in the usage institution"), &explanation.first);
    text.list(&format!("the second, `{second}`, in the usage institution"), &explanation.second);
    for (claim, reasons) in
        [&explanation.forward, &explanation.backward].into_iter().filter_map(|it| it.split_first())
    {
        reasons.iter().fold(text.line("").line(claim), |text, reason| text.line(format!("  - {reason}")));
    }
    text.finish()
}

/// How the verdict speaks of a residual.
pub(crate) const USED: &str = "less what past uses were charged";

/// The warnings, then the verdict in one line. `changes` say how the source differs from the licence read.
pub(crate) fn report(report: &Report, changes: &[&str]) -> String {
    let changes: String = changes.iter().flat_map(|change| [", ", change]).collect();
    report_on(report, &format!("the {} read{changes}", report.from.title_in(report.source_syntax)))
}

/// The same for any source, in these words.
pub(crate) fn report_on(report: &Report, source: &str) -> String {
    let verdict = report.comparison.verdict;
    let claim = match verdict {
        Verdict::Narrower => "grant no more than",
        Verdict::Wider => "grant no less than",
        _ => "allow the same histories as",
    };
    let (to, unread) = (report.to.title(), self::unread(&report.comparison.unread));
    let mut parts = vec![format!("{verdict}: the {to} written is proved to {claim} {source}{unread}")];
    parts.extend(report.caveats.iter().cloned());
    if !report.extensions.is_empty() {
        parts.push(format!("extension terms: {}", quoted(&report.extensions, ", ")));
    }
    if !report.left_behind.is_empty() {
        parts.push(format!("left behind: {}", report.left_behind.join("; ")));
    }
    warnings(&report.comparison.warnings) + &Text::default().line(parts.join("; ")).finish()
}

pub(crate) fn refusal(refusal: &Refusal) -> String {
    let comparison = &refusal.report.comparison;
    let captions = ["the nearest licence would no longer allow", "the nearest licence would also allow"];
    let mut text = Text::default();
    text.message("error", &refusal.cause).witnesses(comparison, captions).help(&refusal.cause);
    warnings(&comparison.warnings) + &text.finish()
}
