//! The text of a datalogo.toml to a [`Config`], or to its first fault.

use std::path::Path;
use std::time::Duration;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::error::Fault;
use super::{Budgets, Config};
use crate::words::{closest, grouped};
use crate::{Code, Severity};

const SECTIONS: [&str; 3] = ["exclude", "levels", "budgets"];
const BUDGETS: [&str; 6] = ["max-steps", "timeout", "memory-mb", "digits", "set-size", "max-bound"];
const LEVELS: [(&str, Option<Severity>); 4] = [
    ("allow", None),
    ("note", Some(Severity::Note)),
    ("warn", Some(Severity::Warning)),
    ("error", Some(Severity::Error)),
];

/// The patterns are compiled as soon as a program is opened.
const MAX_PATTERNS: usize = 1000;
const MAX_PATTERN_LENGTH: usize = 500;

type Key<'t> = Spanned<DeString<'t>>;
type Value<'t> = Spanned<DeValue<'t>>;

pub(super) fn parse(folder: &Path, text: &str) -> Result<Config, Fault> {
    let invalid = |error: toml::de::Error| {
        Fault::new(error.span().unwrap_or_default(), format!("this is not valid TOML: {}", error.message()))
    };
    let mut config = Config { folder: folder.to_owned(), ..Config::default() };
    for (key, value) in entries(DeTable::parse(text).map_err(invalid)?.get_ref()) {
        match name(key) {
            "exclude" => config.exclude = Some(patterns(value)?),
            "levels" => config.levels = section(key, value)?.into_iter().map(level).collect::<Result<_, _>>()?,
            "budgets" => config.budgets = budgets(section(key, value)?)?,
            _ => return Err(unknown_key(key, &SECTIONS)),
        }
    }
    Ok(config)
}

fn name<'k>(key: &'k Key<'_>) -> &'k str {
    key.get_ref()
}

/// In the order of the text.
fn entries<'a, 't>(table: &'a DeTable<'t>) -> Vec<(&'a Key<'t>, &'a Value<'t>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn section<'a, 't>(key: &Key<'_>, value: &'a Value<'t>) -> Result<Vec<(&'a Key<'t>, &'a Value<'t>)>, Fault> {
    let table = value.get_ref().as_table();
    table.map(entries).ok_or_else(|| wrong(key, value, &format!("a table, under the line `[{}]`", name(key))))
}

fn wrong(key: &Key<'_>, value: &Value<'_>, wanted: &str) -> Fault {
    Fault::new(value.span(), format!("`{}` must be {wanted}", name(key)))
}

fn unknown_key(key: &Key<'_>, known: &[&str]) -> Fault {
    let help = suggestion(name(key), known).or_else(|| home(name(key)));
    let help = help.unwrap_or_else(|| format!("the keys here are `{}`", known.join("`, `")));
    Fault::new(key.span(), format!("unknown key `{}`", name(key))).with_help(help)
}

/// A slip of the pen, or a longer or shorter form, as `memory` is of `memory-mb`.
fn suggestion(written: &str, known: &[&str]) -> Option<String> {
    let overlaps = |it: &&str| written.len() >= 3 && (it.contains(written) || written.contains(it));
    let meant = closest(written, known.iter().copied()).or_else(|| known.iter().copied().find(overlaps))?;
    Some(format!("did you mean `{meant}`?"))
}

/// Where a key belongs that is known, but not where it stands.
fn home(key: &str) -> Option<String> {
    let place = match key {
        "exclude" => "above the first `[…]` line",
        _ if BUDGETS.contains(&key) => "under `[budgets]`",
        _ => Code::named(key).map(|_| "under `[levels]`")?,
    };
    Some(format!("`{key}` belongs {place}"))
}

fn patterns(value: &Value<'_>) -> Result<Gitignore, Fault> {
    let wrong = |at: &Value<'_>| Fault::new(at.span(), "`exclude` must be a list of patterns, such as [\"drafts/\"]");
    let too_many = |at: &Value<'_>| {
        let most = grouped(MAX_PATTERNS as u64);
        Fault::new(at.span(), format!("`exclude` takes up to {most} patterns of {MAX_PATTERN_LENGTH} characters"))
    };
    let invalid = |at: &Value<'_>, error: ignore::Error| Fault::new(at.span(), error.to_string());
    let mut builder = GitignoreBuilder::new(".");
    builder.allow_unclosed_class(false);
    for (index, item) in value.get_ref().as_array().ok_or_else(|| wrong(value))?.iter().enumerate() {
        let pattern = item.get_ref().as_str().ok_or_else(|| wrong(item))?;
        if index >= MAX_PATTERNS || pattern.chars().count() > MAX_PATTERN_LENGTH {
            return Err(too_many(item));
        }
        // To Git, `./drafts` would silently match nothing.
        let (negation, path) = pattern.split_at(usize::from(pattern.starts_with('!')));
        let path = if path.starts_with("./") { &path[1..] } else { path };
        builder.add_line(None, &format!("{negation}{path}")).map_err(|error| invalid(item, error))?;
    }
    builder.build().map_err(|error| invalid(value, error))
}

fn level((key, value): (&Key<'_>, &Value<'_>)) -> Result<(Code, Option<Severity>), Fault> {
    let code = Code::named(name(key)).ok_or_else(|| unknown_code(key))?;
    let written = value.get_ref().as_str().unwrap_or_default();
    let Some(&(_, level)) = LEVELS.iter().find(|(word, _)| *word == written) else {
        let help = suggestion(written, &LEVELS.map(|(word, _)| word));
        return Err(wrong(key, value, "\"allow\", \"note\", \"warn\" or \"error\"").with_help(help));
    };
    if level < Some(code.severity()) && !can_be_lowered(code) {
        let message = format!("`{code}` cannot be lowered: a program with this error has no meaning");
        return Err(Fault::new(value.span(), message).with_help("`exclude` leaves out a whole file".to_owned()));
    }
    Ok((code, level))
}

fn can_be_lowered(code: Code) -> bool {
    code.severity() < Severity::Error || matches!(code, Code::MaxBound | Code::FailedExpect)
}

fn unknown_code(key: &Key<'_>) -> Fault {
    let help = home(name(key)).or_else(|| Code::closest(name(key)).map(|code| format!("did you mean `{code}`?")));
    let help = help.unwrap_or_else(|| "`datalogo explain` lists the codes".into());
    Fault::new(key.span(), format!("unknown code `{}`", name(key))).with_help(help)
}

fn budgets(entries: Vec<(&Key<'_>, &Value<'_>)>) -> Result<Budgets, Fault> {
    let mut budgets = Budgets::default();
    for (key, value) in entries {
        let at_least = |least: u64| {
            let number = whole(value).filter(|it| *it >= least);
            number.ok_or_else(|| wrong(key, value, &format!("a whole number, {least} or more")))
        };
        let size = |number: u64| usize::try_from(number).unwrap_or(usize::MAX);
        match name(key) {
            "max-steps" => budgets.steps = Some(at_least(0)?),
            "timeout" => budgets.time = Some(seconds(key, value)?),
            "memory-mb" => budgets.memory = Some(size(at_least(1)?.saturating_mul(1 << 20))),
            "digits" => budgets.digits = Some(at_least(1)?),
            "set-size" => budgets.set_size = Some(size(at_least(1)?)),
            "max-bound" => budgets.bound = Some(at_least(0)?),
            _ => return Err(unknown_key(key, &BUDGETS)),
        }
    }
    Ok(budgets)
}

/// One too great to hold is as good as no limit.
fn whole(value: &Value<'_>) -> Option<u64> {
    let integer = value.get_ref().as_integer()?;
    match u64::from_str_radix(integer.as_str(), integer.radix()) {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Some(u64::MAX),
        parsed => parsed.ok(),
    }
}

fn seconds(key: &Key<'_>, value: &Value<'_>) -> Result<Duration, Fault> {
    let seconds = whole(value).map(|it| it as f64).or_else(|| value.get_ref().as_float()?.as_str().parse().ok());
    let seconds = seconds.filter(|it| *it > 0.0 && it.is_finite());
    let seconds = seconds.ok_or_else(|| wrong(key, value, "a positive number of seconds, such as 10 or 0.5"))?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
