//! Settings, whether the client sends them or has to be asked.

use serde_json::{Value, json};
use tower_lsp::lsp_types::notification::{DidChangeConfiguration, Notification};
use tower_lsp::lsp_types::request::{RegisterCapability, WorkspaceConfiguration};
use tower_lsp::lsp_types::{
    ConfigurationItem, ConfigurationParams, DidChangeConfigurationParams, Registration, RegistrationParams,
};

use crate::session::Session;
use crate::settings::SECTION;

pub(crate) async fn start(session: &Session) {
    session.configure(&Value::Null);
    if session.outbox.abilities.registers_configuration {
        let (method, register_options) = (DidChangeConfiguration::METHOD.into(), Some(json!({"section": SECTION})));
        let registrations = vec![Registration { id: "settings".into(), method, register_options }];
        drop(session.outbox.request::<RegisterCapability>(RegistrationParams { registrations }));
    }
    ask(session).await;
}

pub(crate) async fn change(session: &Session, params: DidChangeConfigurationParams) {
    match params.settings.get(SECTION) {
        Some(section) => session.configure(section),
        None => ask(session).await,
    }
}

async fn ask(session: &Session) {
    if !session.outbox.abilities.gives_configuration {
        return;
    }
    let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }];
    let sections = session.outbox.request::<WorkspaceConfiguration>(ConfigurationParams { items }).await;
    if let Some(section) = sections.iter().flatten().find(|section| section.is_object()) {
        session.configure(section);
    }
}
