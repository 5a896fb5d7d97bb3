//! Dates and times as the text of ISO 8601, which sorts as they do.

use chrono::NaiveDate;

pub(super) const NANOS_IN_A_SECOND: i128 = 1_000_000_000;
pub(super) const NANOS_IN_A_DAY: i128 = 86_400 * NANOS_IN_A_SECOND;

/// `2024-01-05`, of the days since 1970.
pub(super) fn date(days: i128) -> Option<String> {
    Some(NaiveDate::from_epoch_days(days.try_into().ok()?)?.to_string())
}

/// `07:33:00` or `07:33:00.25`. A duration may have more than 24 hours.
pub(super) fn time(nanos: i128) -> String {
    let sign = if nanos < 0 { "-" } else { "" };
    let (seconds, fraction) = (nanos.abs() / NANOS_IN_A_SECOND, nanos.abs() % NANOS_IN_A_SECOND);
    let text = format!("{sign}{:02}:{:02}:{:02}.{fraction:09}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// `2024-01-05T07:33:00`, of the nanoseconds since 1970.
pub(super) fn timestamp(nanos: i128) -> Option<String> {
    Some(format!("{}T{}", date(nanos.div_euclid(NANOS_IN_A_DAY))?, time(nanos.rem_euclid(NANOS_IN_A_DAY))))
}
