//! The commands that take rows of the kept results: `datalogo.rows` and `datalogo.save`.

use datalogo_engine::Control;
use datalogo_ide::{ColumnFilter, Evaluated, Page, PageRow, Selected, Selection, Subject};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::results::kept_browser;
use crate::{Error, Result};

pub const ROWS: &str = "datalogo.rows";
pub const SAVE: &str = "datalogo.save";

const DEFAULT_LIMIT: usize = 100;
const MAX_LIMIT: usize = 100_000;

pub fn usage(command: &str) -> String {
    let own = if command == SAVE { "to" } else { "offset?, limit?" };
    let selection = "uri, relation | query, id?, step?, changedOnly?, filter?, filters?, sort?, descending?";
    format!("`{command}` takes {{{selection}, {own}}}")
}

/// A selection, with a page for `datalogo.rows` or a file for `datalogo.save`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Arguments {
    id: Option<u64>,
    relation: Option<String>,
    query: Option<usize>,
    step: Option<u64>,
    changed_only: Option<bool>,
    filter: Option<String>,
    filters: Option<Vec<Filter>>,
    sort: Option<usize>,
    descending: Option<bool>,
    offset: Option<usize>,
    limit: Option<usize>,
    to: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Filter {
    column: usize,
    text: String,
}

impl Arguments {
    /// The answer to `datalogo.rows`.
    pub fn page(&self, evaluated: Option<&Evaluated>, control: &Control) -> Result<Value> {
        if self.to.is_some() {
            return Err(Error::Invalid(usage(ROWS)));
        }
        let (selection, filters) = self.selection(ROWS)?;
        let (offset, limit) = (self.offset.unwrap_or(0), self.limit.unwrap_or(DEFAULT_LIMIT));
        if limit > MAX_LIMIT {
            return Err(Error::Invalid(format!("a page has at most {MAX_LIMIT} rows")));
        }
        let browser = kept_browser(evaluated, self.id)?;
        let selected = browser.select(&selection, &filters, offset.saturating_add(limit), control)?;
        let Page { columns, total, changed, count, rows } = selected.page(offset, limit);
        let row = |PageRow { key, value, before }| json!({"key": key, "value": value, "before": before});
        let rows: Vec<Value> = rows.into_iter().map(row).collect();
        Ok(json!({"columns": columns, "total": total, "changed": changed, "count": count, "rows": rows}))
    }

    /// The URI that `datalogo.save` is to write to.
    pub fn destination(&self) -> Result<&str> {
        let is_paged = self.offset.is_some() || self.limit.is_some();
        self.to.as_deref().filter(|_| !is_paged).ok_or_else(|| Error::Invalid(usage(SAVE)))
    }

    /// The rows that it is to write.
    pub fn to_save<'a>(&self, evaluated: Option<&'a Evaluated>, control: &Control) -> Result<Selected<'a>> {
        let (selection, filters) = self.selection(SAVE)?;
        Ok(kept_browser(evaluated, self.id)?.select_to_save(&selection, &filters, control)?)
    }

    fn selection(&self, command: &str) -> Result<(Selection, Vec<ColumnFilter>)> {
        let subject = match (&self.relation, self.query) {
            (Some(name), None) => Subject::Relation(name.clone()),
            (None, Some(index)) => Subject::Query(index),
            _ => return Err(Error::Invalid(format!("`{command}` takes either `relation` or `query`"))),
        };
        let selection = Selection {
            subject,
            step: self.step,
            changed_only: self.changed_only.unwrap_or(false),
            filter: self.filter.clone().unwrap_or_default(),
            sort: self.sort,
            descending: self.descending.unwrap_or(false),
        };
        let read = |Filter { column, text }: &Filter| Ok(ColumnFilter::new(*column, text)?);
        Ok((selection, self.filters.iter().flatten().map(read).collect::<Result<_>>()?))
    }
}
