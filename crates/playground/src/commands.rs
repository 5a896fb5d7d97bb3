//! The server's commands, for the results view.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use datalogo_analysis::Place;
use datalogo_commands::evaluate::{self, Advance, DEFAULT_TIMEOUT, REPORT_EVERY};
use datalogo_commands::{EngineChoice, Error, Result, Revision, arguments, drawing, results, rows, why};
use datalogo_engine::{Control, Engine};
use datalogo_ide::Evaluated;
use datalogo_report::ExportFormat;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value, json};

use crate::offsets::Offsets;
use crate::{Document, Page, Reply, file_name};

/// Enough for a program that was typed in, and little beside the time of one that needs another engine.
const NAIVE_TIME: Duration = Duration::from_millis(250);
/// With tables of more bytes, the naive engine would only use that time up.
const SMALL_TABLES: u64 = 64 << 10;

pub(crate) fn run(document: &Document, command: &str, argument: Value, page: Page) -> Result<Reply> {
    let Document { revision, offsets } = document;
    let (control, budget) = (reporting(revision.new_control(), page), revision.budget(DEFAULT_TIMEOUT));
    let evaluated = revision.findings().evaluated;
    let evaluated = evaluated.as_deref();
    Ok(match command {
        evaluate::COMMAND => {
            let asked: evaluate::Arguments = read(argument, evaluate::USAGE)?;
            let choice = asked.engine.as_deref().map(EngineChoice::named).transpose().map_err(Error::Invalid)?;
            let (evaluated, outcome) =
                asked.job(choice.unwrap_or_else(|| usual_engine(revision)), budget).run(revision, &control)?;
            revision.keep(evaluated);
            outcome.json.into()
        }
        why::COMMAND => {
            let why = read::<why::Arguments>(argument, why::USAGE)?.answer(revision, budget, &control)?;
            serde_json::to_string(&why.json(&|place| location(document, place)))?.into()
        }
        rows::ROWS => read::<rows::Arguments>(argument, &rows::usage(command))?.page(evaluated, &control)?.into(),
        rows::SAVE => save(&read(argument, &rows::usage(command))?, evaluated, &control)?,
        drawing::DRAWING | drawing::NAMES => {
            read::<drawing::Arguments>(argument, &drawing::usage(command))?.answer(command, evaluated, &control)?.into()
        }
        results::STEPS => {
            read::<results::StepsArguments>(argument, results::STEPS_USAGE)?.answer(evaluated, &control)?.into()
        }
        results::RESULTS => results::kept_id(revision).into(),
        results::SUBJECTS => results::subjects(revision, |range| offsets.in_lines(range)).into(),
        results::DEPENDENCIES => results::dependencies(revision).into(),
        results::BOUNDS => json!(document.study().studied.as_deref().map(results::bounds)).into(),
        _ => return Err(Error::Invalid(format!("there is no command `{command}`"))),
    })
}

fn usual_engine(revision: &Revision) -> EngineChoice {
    let sizes = revision.data_files().filter_map(|path| datalogo_platform::current().metadata(path).ok());
    match sizes.map(|it| it.len).sum::<u64>() > SMALL_TABLES {
        true => EngineChoice::Only(Engine::Auto),
        false => EngineChoice::NaiveThenAuto(NAIVE_TIME),
    }
}

/// There is one program, whatever URI the page gives it.
fn read<T: DeserializeOwned>(argument: Value, usage: &str) -> Result<T> {
    arguments(Some(argument), usage).map(|(IgnoredAny, rest)| rest)
}

/// No other thread can look at the work, so it tells of itself now and then, and at each stratum, which may say no more.
fn reporting(control: Control, page: Page) -> Control {
    let last_report = Mutex::new(None::<(usize, Duration)>);
    control.with_progress(move |progress| {
        let (now, mut last) = ((page.clock)(), last_report.lock().unwrap_or_else(PoisonError::into_inner));
        if last.is_none_or(|(stratum, time)| stratum != progress.stratum || now >= time + REPORT_EVERY) {
            *last = Some((progress.stratum, now));
            let mut advance = Advance::default();
            advance.note(progress);
            (page.show_progress)(&advance.words());
        }
    })
}

fn save(asked: &rows::Arguments, evaluated: Option<&Evaluated>, control: &Control) -> Result<Reply> {
    let format = ExportFormat::of_path(Path::new(asked.destination()?));
    let format = format.ok_or_else(|| Error::Invalid(ExportFormat::NAMING.into()))?;
    let (selected, mut bytes) = (asked.to_save(evaluated, control)?, Vec::new());
    let notes = selected.export(format, &mut bytes).map_err(|error| Error::Failed(error.to_string()))?;
    Ok(Reply { json: json!({"count": selected.count(), "notes": notes}).to_string(), attachment: Some(bytes) })
}

fn location(Document { revision, offsets }: &Document, place: &Place) -> Option<Value> {
    let (path, range) = match place {
        Place::Text(span) if *span.path == *revision.path() => (&span.path, offsets.in_lines(span.range)),
        Place::Text(span) => (&span.path, Offsets::new(&revision.checked.file(&span.path)?.text).in_lines(span.range)),
        Place::Row { path, line } => {
            let start = json!({"line": line.saturating_sub(1), "character": 0});
            (path, json!({"start": start, "end": start}))
        }
    };
    let escaped = file_name(path).replace('%', "%25");
    Some(json!({"uri": format!("file:///{escaped}"), "range": range}))
}
