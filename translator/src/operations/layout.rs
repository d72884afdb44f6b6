//! The options that say how to read a log or a history, as a user gives them.

use crate::history::LogOptions;
use crate::input::time::Zone;
use crate::message::Error;

#[derive(Default)]
pub struct Layout {
    pub column: Vec<(String, String)>,
    pub set: Vec<(String, String)>,
    pub dates: Option<String>,
    pub epoch: Option<String>,
    pub repeated_hour: Option<String>,
    pub encoding: Option<String>,
}

impl Layout {
    pub fn options(&self, zone: &Zone) -> Result<LogOptions, Error> {
        let options = LogOptions::default().zone(zone.clone());
        let options = self.column.iter().try_fold(options, |it, (field, header)| it.column(field, header))?;
        let options = self.set.iter().try_fold(options, |it, (field, value)| it.set(field, value))?;
        let options = self.dates.iter().try_fold(options, |it, order| it.dates(order))?;
        let options = self.epoch.iter().try_fold(options, |it, unit| it.epoch(unit))?;
        let options = self.repeated_hour.iter().try_fold(options, |it, which| it.repeated_hour(which))?;
        self.encoding.iter().try_fold(options, |it, label| it.encoding(label))
    }
}
