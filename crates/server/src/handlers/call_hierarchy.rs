//! The call hierarchy, which is the dependency graph: a relation calls those that its rules use.

use datalogo_ide::{Dependency, GraphNode};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyItem, CallHierarchyOutgoingCall, CallHierarchyPrepareParams,
};

use super::symbols::RELATION;
use crate::project::Survey;
use crate::session::Session;

pub(crate) async fn prepare(
    session: &Session,
    params: CallHierarchyPrepareParams,
) -> Result<Option<Vec<CallHierarchyItem>>> {
    let find = move |survey: &Survey<'_>| {
        let (checked, offset) = survey.cursor(&params.text_document_position_params)?;
        let node = datalogo_ide::graph_node(&checked, offset)?;
        Some(vec![item(survey, &node, node.detail.clone())?])
    };
    session.survey(find).await
}

pub(crate) async fn incoming(
    session: &Session,
    to: CallHierarchyItem,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    let find = move |survey: &Survey<'_>| {
        let call = |edge: &Dependency| {
            let from_ranges = edge.atoms.iter().filter_map(|&it| survey.range(&edge.node.span.path, it)).collect();
            Some(CallHierarchyIncomingCall { from: item(survey, &edge.node, edge.detail())?, from_ranges })
        };
        let edges = datalogo_ide::dependents(&survey.project, &survey.program(&to.uri)?, &to.name);
        Some(edges.iter().filter_map(call).collect())
    };
    session.survey(find).await
}

pub(crate) async fn outgoing(
    session: &Session,
    from: CallHierarchyItem,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    let find = move |survey: &Survey<'_>| {
        let checked = survey.program(&from.uri)?;
        let call = |edge: &Dependency| {
            let from_ranges = edge.atoms.iter().filter_map(|&it| survey.range(&checked.root().path, it)).collect();
            Some(CallHierarchyOutgoingCall { to: item(survey, &edge.node, edge.detail())?, from_ranges })
        };
        Some(datalogo_ide::dependencies(&survey.project, &checked, &from.name).iter().filter_map(call).collect())
    };
    session.survey(find).await
}

fn item(survey: &Survey<'_>, node: &GraphNode, detail: String) -> Option<CallHierarchyItem> {
    let name = survey.location(&node.span)?;
    Some(CallHierarchyItem {
        name: node.name.clone(),
        kind: RELATION,
        detail: Some(detail),
        uri: name.uri,
        range: survey.range(&node.span.path, node.statement)?,
        selection_range: name.range,
        tags: None,
        data: None,
    })
}
