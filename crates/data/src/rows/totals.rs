//! A spreadsheet's first or last row may add up the others. Read as data, it would count everything twice.

use datalogo_pops::{Key, Number, Rounding};
use datalogo_program::Facts;

use crate::fault::quoted;
use crate::layout::names::same_name;
use crate::{Declaration, Fault};

/// What people, pivot tables and pandas call that row.
const LABELS: &str = "total|totals|grand total|subtotal|sum|all|overall\
    |summe|gesamt|gesamtsumme|gesamtergebnis|ergebnis|insgesamt|somme|totaux|suma|soma|totales|totale|somma\
    |totaal|eindtotaal|summa|totalt|totalsumma|totalsum|i alt|hovedtotal|yhteensä|kaikki yhteensä\
    |razem|ogółem|suma końcowa|celkem|celkový součet|spolu|ukupno|összesen|végösszeg|toplam|genel toplam\
    |итого|итог|всего|общий итог|разом|σύνολο|γενικό άθροισμα|合計|総計|總計|合计|总计|합계|총합계";

/// The fault comes with the row's origin, and the place of its label among the keys.
pub(crate) fn fault(facts: &Facts, declaration: &Declaration) -> Option<(Fault, u32, usize)> {
    let (row, place, label) = find(facts, declaration)?;
    let side = if row == 0 { "below" } else { "above" };
    let fault = Fault::new(format!("the row {} adds up the rows {side} it", quoted(&label)))
        .with_help("remove it, or declare the column `: text` to read it as data");
    Some((fault, facts.origin(row), place))
}

/// The row that adds up the others, the place of its label among the keys, and that label.
fn find(facts: &Facts, declaration: &Declaration) -> Option<(usize, usize, String)> {
    let last = facts.len().checked_sub(1).filter(|&last| last >= 2)?;
    [last, 0].into_iter().find_map(|row| {
        let (place, label) = facts.tuple_keys(row).into_iter().enumerate().find_map(|(place, key)| match key {
            Key::Text(text) if declaration.columns[place].kind.is_none() && is_label(&text) => Some((place, text)),
            _ => None,
        })?;
        adds_up_the_others(facts, row)?.then(|| (row, place, label.to_string()))
    })
}

/// `Total général` and `Totale complessivo` go by their first word.
pub(crate) fn is_label(text: &str) -> bool {
    let first_word = text.split(' ').next().unwrap_or(text);
    // pandas writes `All`, and `all` is an everyday key, as in a makefile.
    text != "all" && LABELS.split('|').any(|label| same_name(label, text))
        || ["total", "totale"].iter().any(|it| same_name(it, first_word))
}

fn adds_up_the_others(facts: &Facts, total: usize) -> Option<bool> {
    const MOST_PLACES: u32 = 6;
    let (mut sum, mut places) = (Number::ZERO, 0);
    for row in (0..facts.len()).filter(|&row| row != total) {
        let value = facts.values().get(row);
        places = places.max(value.as_number()?.scale());
        sum = sum.plus(value.as_number()?);
    }
    // Fractions may each have been rounded, by up to half of their last place.
    let half = if places == 0 { Number::ZERO } else { Number::scaled(5, places.min(MOST_PLACES) + 1) };
    let slack = half.times(&Number::integer(facts.len().try_into().ok()?), &Rounding::default());
    let gap = sum.minus(facts.values().get(total).as_number()?).abs();
    Some(!sum.is_zero() && !gap.minus(&slack).is_positive())
}
