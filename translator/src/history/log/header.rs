//! Tells the format of a log, and finds the header of a table.

use rel_core::{Diagnostic, Span};
use serde::de::IgnoredAny;

use super::chunks::Dialect;
use super::table::Table;
use crate::history::field::Field;
use crate::history::read::Keys;
use crate::history::times::Times;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How many lines of titles and notes may stand above the header.
const TITLE_LINES: usize = 100;

pub(super) enum Format {
    Table(Table),
    JsonLines,
    /// YAML, or JSON that is not one value a line. It is read whole.
    Document,
}

/// The format, and the number of bytes before the first row. A fault comes with the offset of its line.
pub(super) fn detect(start: &[u8], line_end: u8, keys: Keys) -> Result<(Format, usize), (Diagnostic, usize)> {
    let lines = start
        .split_inclusive(|&byte| byte == line_end)
        .scan(0, |offset, line| Some((std::mem::replace(offset, *offset + line.len()), line.trim_ascii())));
    let lines: Vec<_> = lines.filter(|(_, line)| !line.is_empty()).take(TITLE_LINES).collect();
    let mut content = lines.iter().map(|(_, line)| *line).filter(|line| !line.starts_with(b"#"));
    let first = content.next().unwrap_or_default();
    if first.starts_with(b"{") {
        let is_whole =
            |line: &[u8]| line.starts_with(b"{") && serde_json::from_slice::<IgnoredAny>(line).is_ok();
        let is_list = memchr::memmem::find(first, b"uses").is_some();
        let is_lines = is_whole(first) || !is_list && content.next().is_some_and(is_whole);
        return Ok((if is_lines { Format::JsonLines } else { Format::Document }, 0));
    } else if is_data(first, keys) {
        return Ok((Format::Document, 0));
    }
    let mut rows = Vec::new();
    for header in lines.iter().flat_map(|&(offset, _)| Header::best_at(start, offset, line_end, keys)) {
        if header.lack(keys).is_none() && header.rank().0 > 0 {
            // The header is then passed over as a repeat of itself.
            let mut above = lines.iter().take_while(|(offset, _)| *offset < header.offset);
            let first_use = above.find(|(_, line)| header.fits(line, keys));
            let (offset, end) = (header.offset, first_use.map_or(header.end, |(offset, _)| *offset));
            return Ok((Format::Table(header.into_table(keys).map_err(|fault| (fault, offset))?), end));
        }
        rows.push(header);
    }
    // With no field among its names, only a row of the same width below it shows that it is a header.
    let is_header = |(position, header): &(usize, &Header)| {
        let is_followed = rows.get(position + 1).is_some_and(|row| row.names.len() == header.names.len());
        let is_yaml = header.names.iter().any(|name| name.contains(": "));
        header.names.len() > 1 && (header.rank().0 > 0 || is_followed && !is_yaml)
    };
    let best = rows.iter().enumerate().filter(is_header).map(|(_, it)| it).rev().max_by_key(|it| it.rank());
    best.and_then(|header| Some((header.lack(keys)?, header.offset))).map_or(Ok((Format::Document, 0)), Err)
}

/// Whether a file that begins with this line is JSON or YAML.
fn is_data(line: &[u8], keys: Keys) -> bool {
    let line = String::from_utf8_lossy(&line[..line.len().min(100)]);
    let key = line.split_once(':').filter(|(_, value)| value.is_empty() || value.starts_with([' ', '\t']));
    let key = key.map(|(key, _)| key.trim_matches(['"', '\'', ' ']));
    matches!(&*line, "" | "-" | "---")
        || ["- ", "--- #", "%YAML"].iter().any(|mark| line.starts_with(mark))
        || line.strip_prefix('[').is_some_and(|rest| !rest.trim_start().starts_with(char::is_alphanumeric))
        || key.is_some_and(|key| key == "uses" || key == key.to_lowercase() && keys.field(key).is_some())
}

/// A row that may be the header.
struct Header {
    dialect: Dialect,
    names: Vec<String>,
    fields: Vec<Option<Field>>,
    offset: usize,
    end: usize,
}

impl Header {
    fn best_at(start: &[u8], offset: usize, line_end: u8, keys: Keys) -> Option<Self> {
        let with = |separator| {
            let dialect = Dialect { line_end, separator: Some(separator) };
            let (mut reader, mut record) = (Table::reader(dialect, &start[offset..]), csv::ByteRecord::new());
            reader.read_byte_record(&mut record).ok()?;
            let name = |cell| String::from_utf8_lossy(cell).trim_matches(is_padding).to_owned();
            let names: Vec<_> = record.iter().map(name).collect();
            let fields = names.iter().map(|name| keys.field(name)).collect();
            Some(Self { dialect, names, fields, offset, end: offset + reader.position().byte() as usize })
        };
        SEPARATORS.into_iter().rev().filter_map(with).max_by_key(Self::rank)
    }

    fn rank(&self) -> (usize, usize) {
        (self.fields.iter().flatten().count(), self.names.iter().filter(|name| !name.is_empty()).count())
    }

    /// Whether a line above it is a use, as a sort of the whole sheet leaves them, and no title.
    fn fits(&self, line: &[u8], keys: Keys) -> bool {
        let mut record = csv::ByteRecord::new();
        let is_read = Table::reader(self.dialect, line).read_byte_record(&mut record).is_ok();
        let has = |(column, field): (usize, &Option<Field>)| {
            let cell = String::from_utf8_lossy(record.get(column).unwrap_or_default());
            match field {
                Some(Field::At) => Times::new(keys.options).may_be_time(cell.trim()),
                Some(Field::Action | Field::Asset) => !cell.trim().is_empty(),
                _ => true,
            }
        };
        is_read
            && !line.starts_with(b"#")
            && self.fields.contains(&Some(Field::At))
            && self.fields.iter().enumerate().all(has)
    }

    /// What keeps it from being the header.
    fn lack(&self, keys: Keys) -> Option<Diagnostic> {
        let has = |field: &Field| self.fields.iter().flatten().any(|found| found == field);
        let is_given =
            |field: &Field| has(field) || keys.options.defaults.iter().any(|(set, _)| set == field);
        let shown = self.names.iter().take(30).map(|name| name.chars().take(40).collect::<String>());
        let columns = format!("the columns are `{}`", Vec::from_iter(shown).join("`, `"));
        let (message, help) = match keys.options.columns.iter().find(|(field, _)| !has(field)) {
            Some((_, header)) => (format!("the table has no column `{header}`"), columns),
            None => {
                let field = Field::REQUIRED.into_iter().find(|field| !is_given(field))?;
                let flags = format!("give `--column {field}=HEADER` or `--set {field}=VALUE`");
                (format!("no column of this CSV table gives `{field}`"), format!("{flags}; {columns}"))
            }
        };
        Some(Diagnostic::new(message, Span::NONE).with_help(help))
    }

    fn into_table(self, keys: Keys) -> Result<Table, Diagnostic> {
        let (mut columns, mut ignored) = (Vec::new(), Vec::new());
        for (position, (name, field)) in self.names.iter().zip(self.fields).enumerate() {
            match field {
                Some(field) if field.is_single() && columns.iter().any(|(_, taken)| *taken == field) => {
                    return Err(Diagnostic::new(format!("two columns give `{field}`"), Span::NONE));
                }
                Some(field) => columns.push((position, field)),
                None if name.is_empty() => {}
                None if keys.tested.is_some() => ignored.push(name.clone()),
                None => {
                    let help = format!("{}; `rel audit` ignores other columns", Field::choices(name));
                    return Err(
                        Diagnostic::new(format!("a use has no key `{name}`"), Span::NONE).with_help(help)
                    );
                }
            }
        }
        Ok(Table::new(self.dialect, self.names, columns, ignored, keys))
    }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '"' | '#')
}
