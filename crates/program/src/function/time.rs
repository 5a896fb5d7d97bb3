//! Times of day and dates as numbers.

use chrono::NaiveDate;
use datalogo_pops::{Number, Rounding};

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Two digits below 60.
fn sexagesimal(text: &str) -> Option<i64> {
    text.parse().ok().filter(|&number| text.len() == 2 && is_digits(text) && number < 60)
}

/// Reads `H:MM`, `H:MM:SS` and `H:MM:SS.fff`. Timetables write a trip past midnight with hours above 23.
pub(super) fn seconds(time: &str) -> Option<Number> {
    let (hours, rest) = time.trim().split_once(':').filter(|(hours, _)| is_digits(hours))?;
    let (minutes, rest) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) = rest.split_once('.').unwrap_or((rest, "0"));
    let fraction: Number = is_digits(fraction).then(|| format!("0.{fraction}"))?.parse().ok()?;
    let of_hours = hours.parse::<Number>().ok()?.times(&Number::integer(3600), &Rounding::default());
    Some(of_hours.plus(&Number::integer(sexagesimal(minutes)? * 60 + sexagesimal(seconds)?)).plus(&fraction))
}

/// Reads `YYYY-MM-DD`. A shorter year is refused, since `01-02-03` could be any of several dates.
pub(super) fn days(date: &str) -> Option<Number> {
    let date = Some(date.trim()).filter(|date| date.find('-') == Some(4))?;
    Some(Number::integer(date.parse::<NaiveDate>().ok()?.to_epoch_days().into()))
}
