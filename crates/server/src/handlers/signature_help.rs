//! `textDocument/signatureHelp`.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureHelpOptions, SignatureHelpParams,
    SignatureInformation,
};

use crate::capabilities::Abilities;
use crate::session::Session;
use crate::text::Encoding;

pub(crate) fn options() -> SignatureHelpOptions {
    SignatureHelpOptions {
        trigger_characters: Some(vec!["(".into(), ",".into()]),
        retrigger_characters: Some(vec![")".into()]),
        ..SignatureHelpOptions::default()
    }
}

pub(crate) async fn handle(session: &Session, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
    let at = params.text_document_position_params;
    let find = move |view: &crate::view::View| {
        datalogo_ide::signature_help(&view.revision.checked, view.text.offset(at.position))
    };
    Ok(session.read(&at.text_document.uri, find).await?.map(|help| convert(help, session.outbox.abilities)))
}

fn convert(help: datalogo_ide::SignatureHelp, client: Abilities) -> SignatureHelp {
    let units = |offset: usize| match client.encoding {
        Encoding::Utf8 => offset as u32,
        Encoding::Utf16 => help.label[..offset].encode_utf16().count() as u32,
    };
    let label = |range: &std::ops::Range<usize>| match client.takes_label_offsets {
        true => ParameterLabel::LabelOffsets([units(range.start), units(range.end)]),
        false => ParameterLabel::Simple(help.label[range.clone()].to_owned()),
    };
    let parameters = help.parameters.iter().map(|it| ParameterInformation { label: label(it), documentation: None });
    let signature = SignatureInformation {
        parameters: Some(parameters.collect()),
        label: help.label,
        documentation: help.documentation.map(|it| Documentation::MarkupContent(client.signature_markup.of(it))),
        active_parameter: None,
    };
    SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter: Some(help.active as u32) }
}
