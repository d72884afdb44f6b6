//! The proleptic Gregorian calendar, counted in days from 1970-01-01.

/// The calendar repeats after 400 years.
pub(super) const CYCLE_DAYS: i64 = 146_097;
pub(super) const CYCLE_MONTHS: i64 = 4800;
/// From 0000-03-01. Years that start in March keep the leap day last.
const DAYS_TO_1970: i64 = 719_468;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date {
    pub year: i64,
    pub month: i64,
    pub day: i64,
}

impl Date {
    pub(super) fn from_days(days: i64) -> Self {
        let days = days + DAYS_TO_1970;
        let in_era = days.rem_euclid(CYCLE_DAYS);
        let year = (in_era - in_era / 1460 + in_era / 36_524 - in_era / 146_096) / 365;
        let in_year = in_era - days_before(year);
        let from_march = (5 * in_year + 2) / 153;
        Self {
            year: days.div_euclid(CYCLE_DAYS) * 400 + year + i64::from(from_march >= 10),
            month: (from_march + 2) % 12 + 1,
            day: in_year - (153 * from_march + 2) / 5 + 1,
        }
    }

    pub(super) fn days(self) -> i64 {
        let year = self.year - i64::from(self.month <= 2);
        let in_year = (153 * ((self.month + 9) % 12) + 2) / 5 + self.day - 1;
        year.div_euclid(400) * CYCLE_DAYS + days_before(year.rem_euclid(400)) + in_year - DAYS_TO_1970
    }

    pub(super) fn days_in_month(self) -> i64 {
        match self.month {
            2 => 28 + i64::from(self.year % 4 == 0 && (self.year % 100 != 0 || self.year % 400 == 0)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// The same day of a later month, or that month's last day if it is shorter.
    pub(super) fn plus_months(self, months: i64) -> Self {
        let index = self.year * 12 + self.month - 1 + months;
        let moved = Self { year: index.div_euclid(12), month: index.rem_euclid(12) + 1, ..self };
        Self { day: self.day.min(moved.days_in_month()), ..moved }
    }
}

fn days_before(year_of_era: i64) -> i64 {
    year_of_era * 365 + year_of_era / 4 - year_of_era / 100
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_jiff() {
        let epoch = jiff::civil::date(1970, 1, 1);
        for days in (-800_000..2_900_000).step_by(367) {
            let theirs = epoch + jiff::Span::new().days(days);
            let ours = Date::from_days(days);
            assert_eq!(
                (ours.year, ours.month, ours.day),
                (theirs.year().into(), theirs.month().into(), theirs.day().into())
            );
            assert_eq!(ours.days(), days);
        }
    }
}
