//! What handlers share, from `initialize` on.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use datalogo_analysis::{Checked, DataFile, Tables};
use datalogo_commands::Revision;
use datalogo_syntax::TextSize;
use serde_json::Value;
use tokio::sync::{oneshot, watch};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InitializeParams, Url};

use crate::outbox::Outbox;
use crate::pool::Pool;
use crate::progress::Cancellations;
use crate::project::Index;
use crate::reports::Reports;
use crate::settings::{SECTION, Settings};
use crate::unrefreshed::ShownPasses;
use crate::view::View;
use crate::workspace::{Inbox, Message};
use crate::{errors, log, uris};

const REQUEST_THREADS: usize = 2;
const EVALUATION_THREADS: usize = 4;
const FILE_THREADS: usize = 2;
/// How long a request waits for a look at a data file.
const FILE_PATIENCE: Duration = Duration::from_millis(400);

pub(crate) struct Session {
    pub(crate) workspace: Inbox,
    pub(crate) outbox: Outbox,
    /// For quick work only, so that it never waits behind an evaluation.
    pub(crate) requests: Pool,
    pub(crate) evaluations: Pool,
    files: Pool,
    pub(crate) index: Index,
    pub(crate) cancellations: Cancellations,
    pub(crate) reports: Reports,
    pub(crate) shown_passes: ShownPasses,
    settings: watch::Sender<Arc<Settings>>,
    initial_settings: Value,
}

impl Session {
    pub(crate) fn start(params: InitializeParams, outbox: Outbox) -> io::Result<Self> {
        let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let mut folders: Vec<_> = folders.filter_map(uris::file_path).collect();
        if folders.is_empty() {
            folders.extend(params.root_uri.as_ref().and_then(uris::file_path));
        }
        let index = Index::new(folders);
        let options = params.initialization_options.unwrap_or_default();
        if !is_trusted(&options) {
            datalogo_analysis::network::refuse();
        }
        let initial_settings = options.get(SECTION).unwrap_or(&options).clone();
        // A fault in them is reported once the client is ready for messages.
        log::set_level(Settings::read([&initial_settings, &Value::Null]).unwrap_or_default().log_level);
        Ok(Self {
            workspace: Inbox::start(index.root(), outbox.clone())?,
            outbox,
            requests: Pool::new("request", REQUEST_THREADS),
            evaluations: Pool::new("evaluation", EVALUATION_THREADS),
            files: Pool::new("file", FILE_THREADS),
            index,
            cancellations: Cancellations::default(),
            reports: Reports::default(),
            shown_passes: ShownPasses::default(),
            settings: watch::Sender::default(),
            initial_settings,
        })
    }

    /// An open program after all the edits so far. Call it before any other wait, or later edits may get in.
    pub(crate) async fn view(&self, uri: &Url) -> Result<Option<View>> {
        let (answer, view) = oneshot::channel();
        self.workspace.send(Message::View(uri.clone(), answer));
        view.await.map_err(|_| errors::failed("the document could not be analysed"))?
    }

    /// Runs a feature on a [`Self::view`]. This is all that most handlers need.
    pub(crate) async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        feature: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.view(uri).await? else { return Ok(None) };
        self.requests.run(move || feature(&view)).await
    }

    /// Has the tables look at the data file that `find` gives, if any, and waits a little for that. A slow look goes
    /// on, and serves a later request.
    pub(crate) async fn look_at_file<T: 'static>(
        &self,
        (revision, offset): (Arc<Revision>, TextSize),
        find: fn(&Checked, TextSize) -> Option<DataFile>,
        look: fn(&Tables, &DataFile) -> T,
    ) -> Result<()> {
        let tables = revision.tables.clone();
        if let Some(file) = self.requests.run(move || find(&revision.checked, offset)).await? {
            _ = tokio::time::timeout(FILE_PATIENCE, self.files.run(move || drop(look(&tables, &file)))).await;
        }
        Ok(())
    }

    pub(crate) fn settings(&self) -> Arc<Settings> {
        self.settings.borrow().clone()
    }

    /// Lays the client's section over the initialization options.
    pub(crate) fn configure(&self, section: &Value) {
        match Settings::read([&self.initial_settings, section]) {
            Ok(settings) => {
                log::set_level(settings.log_level);
                tracing::debug!(?settings, "configured");
                self.settings.send_replace(Arc::new(settings));
                self.workspace.send(Message::Configure(self.settings()));
            }
            Err(reason) => self.outbox.warn(format!("The `{SECTION}` settings are ignored: {reason}.")),
        }
    }
}

/// Trust is no setting, since a workspace can write its own settings. A value that is not understood denies it.
fn is_trusted(options: &Value) -> bool {
    [options, &options[SECTION]].iter().all(|it| matches!(it["trusted"], Value::Null | Value::Bool(true)))
}
