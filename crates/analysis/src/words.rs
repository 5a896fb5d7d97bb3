//! Small pieces of English.

/// A number with its thousands set apart.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let starts_group = |index: usize| index > 0 && (digits.len() - index).is_multiple_of(3);
    digits
        .char_indices()
        .flat_map(|(index, digit)| starts_group(index).then_some(',').into_iter().chain([digit]))
        .collect()
}

/// "1 step", "1,200 steps".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

pub(crate) fn capitalized(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

/// "`a`, `b` and `c`", cut short if there are many.
pub(crate) fn listed<T: std::fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 5;
    let mut names = names.into_iter();
    let mut shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => {}
        rest => shown.push(format!("{rest} more")),
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// The candidate that `name` is most likely a slip for, if any is close enough.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    near(name, candidates).min().map(|(_, candidate)| candidate)
}

/// The candidates that `name` may be a slip for, each with the number of edits between the two.
pub(crate) fn near<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> impl Iterator<Item = (usize, &'a str)> {
    const MAX_LENGTH: usize = 100;
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    let (allowed, own) = ((length / 3).min(3), characters(name));
    // There may be very many, and these tests are quick. An edit takes at most one character away, and brings one.
    let may_be_near = move |it: &&str| {
        let lacks_few =
            |(own, its): (u128, u128)| (own & !its).count_ones().max((its & !own).count_ones()) as usize <= allowed;
        it.len() + allowed >= length
            && own.zip(characters(it)).is_none_or(lacks_few)
            && it.chars().count().abs_diff(length) <= allowed
            && *it != name
    };
    let alike = candidates.into_iter().take_while(move |_| length <= MAX_LENGTH).filter(may_be_near);
    let scored = alike.map(move |candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(move |(distance, _)| *distance <= allowed)
}

/// The set of a text's characters in lower case, if it is ASCII.
fn characters(text: &str) -> Option<u128> {
    text.bytes().try_fold(0, |set, byte| byte.is_ascii().then(|| set | 1 << byte.to_ascii_lowercase()))
}
