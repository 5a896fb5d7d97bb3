//! A command's one argument: an object, or a URI that stands for `{uri}`.

use serde::Deserialize;
use serde::de::{DeserializeOwned, Error as _};
use serde_json::{Map, Value};

use crate::{Error, Result};

/// The arguments of a command that takes only a document.
#[derive(Deserialize)]
pub struct NoMore {}

/// Gives the document's URI, and the rest.
pub fn arguments<Uri: DeserializeOwned, T: DeserializeOwned>(argument: Option<Value>, usage: &str) -> Result<(Uri, T)> {
    let mut object = match argument {
        Some(uri @ Value::String(_)) => Map::from_iter([("uri".into(), uri)]),
        Some(Value::Object(object)) => object,
        _ => return Err(Error::Invalid(usage.into())),
    };
    let misused = |error| Error::Invalid(format!("{usage}: {error}"));
    let uri = object.remove("uri").ok_or_else(|| serde_json::Error::missing_field("uri"));
    let uri = uri.and_then(serde_json::from_value).map_err(misused)?;
    Ok((uri, serde_json::from_value(Value::Object(object)).map_err(misused)?))
}
