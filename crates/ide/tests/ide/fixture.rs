//! A program in a string: `$0` is the cursor, and a line `//- name` starts another file.

use std::sync::Arc;

use datalogo_analysis::{Checked, Host};
use datalogo_engine::{Budget, Control, Engine, Request, Scrutiny};
use datalogo_ide::{Evaluated, Studied};
use datalogo_syntax::TextSize;

pub(crate) struct Fixture {
    pub(crate) host: Host,
    programs: Vec<Arc<std::path::Path>>,
    pub(crate) checked: Arc<Checked>,
    pub(crate) cursor: TextSize,
    _folder: tempfile::TempDir,
}

impl Fixture {
    pub(crate) fn new(fixture: &str) -> Self {
        let fixture: String = fixture.trim().lines().flat_map(|line| [line.trim_start(), "\n"]).collect();
        let (folder, mut host) = (tempfile::tempdir().unwrap(), Host::default());
        let mut programs = Vec::new();
        for file in format!("main.dlo\n{}", fixture.replace("$0", "")).split("//- ") {
            let (name, text) = file.split_once('\n').unwrap();
            host.set_buffer(&folder.path().join(name), Some(text.into()));
            programs.extend(name.ends_with(".dlo").then(|| datalogo_analysis::normalize(&folder.path().join(name))));
        }
        let checked = host.snapshot().check(&folder.path().join("main.dlo")).unwrap();
        Self { host, programs, checked, cursor: TextSize::new(fixture.find("$0").unwrap_or(0) as u32), _folder: folder }
    }

    /// A workspace of all the fixture's programs.
    pub(crate) fn project(&self) -> datalogo_ide::Project<'_> {
        datalogo_ide::Project::new(self.host.snapshot(), || self.programs.clone())
    }

    pub(crate) fn studied(&self) -> Studied {
        let loaded = Arc::new(self.host.tables().load(&self.checked, &[]));
        Studied { study: loaded.study(Scrutiny::All, &Budget::default(), &Control::default()), loaded }
    }

    pub(crate) fn evaluated(&self) -> Evaluated {
        let loaded = self.host.tables().load(&self.checked, &[]);
        let request = Request { engine: Engine::Naive, ..Request::default() };
        Evaluated::new(&loaded, &loaded.evaluate(request, &Control::default()))
    }
}
