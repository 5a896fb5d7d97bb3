//! The commands that draw the results as a graph, and name their keys.

use datalogo_engine::Control;
use datalogo_ide::{DrawingRequest, Evaluated};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::Result;
use crate::results::kept_browser;

pub const DRAWING: &str = "datalogo.drawing";
pub const NAMES: &str = "datalogo.names";

pub fn usage(command: &str) -> String {
    let own = if command == NAMES { "keys" } else { "values?, query?, step?, around?, why?" };
    format!("`{command}` takes {{uri, relation, id?, edges?, names?, {own}}}")
}

#[derive(Deserialize)]
pub struct Arguments {
    id: Option<u64>,
    #[serde(default)]
    keys: Vec<String>,
    #[serde(flatten)]
    request: DrawingRequest,
}

impl Arguments {
    pub fn answer(&self, command: &str, evaluated: Option<&Evaluated>, control: &Control) -> Result<Value> {
        let browser = kept_browser(evaluated, self.id)?;
        Ok(match command {
            NAMES => json!(browser.name_keys(&self.request, &self.keys, control)?),
            _ => json!(browser.draw(&self.request, control)?),
        })
    }
}
