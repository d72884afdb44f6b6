//! The operation that audits a log.

use std::io::{self, Write};

use rel_core::limits;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Operation, THREE_PRINTS};
use crate::audit::{self, AuditOptions};
use crate::decide::held::Licences;
use crate::operations::audited::{AuditVerdict, IN_A_PAGE};
use crate::server::form::Group;
use crate::server::inputs::{Held, Several};
use crate::server::reading::Reading;
use crate::server::reply::{Fault, Json};
use crate::server::rules::Rule;
use crate::server::uses::{self, Layout};
use crate::server::values::{Base64, Content};

const FEWER: &str =
    "the limit is lower for licences with many rules or duties; `rel audit` takes a log of any length";

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Audit {
    /// The uses, as CSV, TSV, JSON Lines, JSON or YAML.
    log: Option<Content>,
    /// The same as bytes, with gzip or without.
    log_base64: Option<Base64>,
    /// What messages and the report call the log. It is never opened.
    log_source: Option<String>,
    /// The time at which duties are judged. The default is now.
    at: Option<String>,
    /// Add the text of a report in this format to the answer, as `report`.
    #[schemars(extend("enum" = ["html", "csv"]))]
    report: Option<String>,
}

impl Group for Audit {
    const RULES: &[Rule] = &[Rule::Any(&["log", "log_base64"]), Rule::Apart(&["log"], &["log_base64"])];
}

#[derive(Serialize, JsonSchema)]
pub(in crate::server) struct Audited {
    /// What the audit comes to. It is never `clean` if a row could not be read.
    verdict: AuditVerdict,
    #[serde(flatten)]
    audit: audit::Audit,
    /// With `report`, its text.
    #[serde(skip_serializing_if = "Option::is_none")]
    report: Option<String>,
}

impl Operation for Audit {
    const NAME: &str = "audit";
    const SUMMARY: &str =
        "List every use in a log that licences do not allow, the state of every duty, and what is left";
    type Subject = Several;
    type Options = (Layout, Reading);
    type Reply<'a> = Audited;

    fn example() -> Value {
        json!({
            "licence": THREE_PRINTS,
            "log": "Day,Score,times\n2026-01-05,cid:score,3\n2026-01-06,cid:score,1\n",
            "column": {"at": "Day", "asset": "Score"},
            "set": {"action": "print"},
        })
    }

    fn run(self, several: Several, (layout, reading): Self::Options) -> Result<Json, Fault> {
        let (reader, name) = (reading.reader()?, self.log_source.unwrap_or_else(|| "log".into()));
        if name.len() > limits::SERVER_NAME_BYTES {
            return Err(Fault::too_many("bytes in the name of a log", limits::SERVER_NAME_BYTES));
        }
        let held = Held::picked(several.files()?, &reader.options)?;
        let (log, layout) = layout.open(&name, (self.log, self.log_base64), &reader.zone)?;
        let is_page = self.report.as_deref() == Some("html");
        let options = AuditOptions::default().log(layout).timelines(is_page);
        let options = reader.time(self.at.as_deref())?.into_iter().fold(options, AuditOptions::at);
        let audit = Licences::new(held.licences)?.audit_within(&name, &log, options);
        let audit = audit.map_err(|error| uses::unread(error, FEWER))?;
        serde_json::to_writer(Room(limits::SERVER_FINDINGS_BYTES), &audit)
            .map_err(|_| Fault::too_many("bytes of findings", limits::SERVER_FINDINGS_BYTES))?;
        let report = self.report.map(|_| if is_page { page(audit.clone(), &name) } else { audit.to_csv() });
        Self::reply(&Audited { verdict: (&audit).into(), audit, report })
    }
}

/// The report in HTML, whose tables are as long as the command's.
fn page(mut audit: audit::Audit, name: &str) -> String {
    audit.violations.truncate(IN_A_PAGE);
    audit.duties.truncate(IN_A_PAGE);
    audit.left.truncate(IN_A_PAGE);
    audit.bad_rows.truncate(IN_A_PAGE);
    audit.to_html(name)
}

/// Takes so many bytes, and keeps none.
struct Room(usize);

impl Write for Room {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
