//! The user's settings.

use std::time::Duration;

use datalogo_commands::EngineChoice;
use datalogo_commands::evaluate::DEFAULT_TIMEOUT;
use datalogo_engine::Engine;
use serde::Deserialize;
use serde_json::Value;

use crate::log;

pub(crate) const SECTION: &str = "datalogo";

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Settings {
    engine: Option<String>,
    evaluate_as_you_type: Option<bool>,
    pub(crate) log_level: log::Level,
    /// Overrides what the client declares: Helix opens documents, but does not say so.
    pub(crate) show_document: Option<bool>,
    /// In seconds.
    timeout: Option<f64>,
}

impl Settings {
    /// Reads layers of the section, of which the later ones win.
    pub(crate) fn read(layers: [&Value; 2]) -> Result<Self, String> {
        let entries = layers.into_iter().filter_map(Value::as_object).flatten().filter(|(_, value)| !value.is_null());
        let section = entries.map(|(key, value)| (key.clone(), value.clone())).collect();
        let settings: Self = serde_json::from_value(Value::Object(section)).map_err(|error| error.to_string())?;
        settings.engine(None)?;
        if settings.timeout.is_some_and(|seconds| seconds <= 0.0) {
            return Err("`timeout` must be a positive number of seconds".into());
        }
        Ok(settings)
    }

    /// How long Evaluate may take.
    pub(crate) fn timeout(&self) -> Duration {
        self.timeout.map_or(DEFAULT_TIMEOUT, |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }

    /// The engine that evaluates as the user types, unless that is turned off.
    pub(crate) fn preview_engine(&self) -> Option<Engine> {
        self.engine(None).ok().map(EngineChoice::first).filter(|_| self.evaluate_as_you_type != Some(false))
    }

    /// The engine that a command asks for, or else the settings.
    pub(crate) fn engine(&self, asked: Option<&str>) -> Result<EngineChoice, String> {
        asked.or(self.engine.as_deref()).map_or(Ok(EngineChoice::default()), EngineChoice::named)
    }
}
