//! A program in a string: `$0` is the cursor, and a line `//- name` starts another file.

use std::sync::Arc;

use datalogo_analysis::{Checked, Host};
use datalogo_engine::{Budget, Control, Engine, Request, Scrutiny};
use datalogo_ide::{Evaluated, Studied};
use datalogo_syntax::TextSize;

pub(crate) struct Fixture {
    pub(crate) host: Host,
    pub(crate) checked: Arc<Checked>,
    pub(crate) cursor: TextSize,
    _folder: tempfile::TempDir,
}

impl Fixture {
    pub(crate) fn new(fixture: &str) -> Self {
        let fixture: String = fixture.trim().lines().flat_map(|line| [line.trim_start(), "\n"]).collect();
        let (folder, mut host) = (tempfile::tempdir().unwrap(), Host::default());
        for file in format!("main.dlo\n{}", fixture.replace("$0", "")).split("//- ") {
            let (name, text) = file.split_once('\n').unwrap();
            host.set_buffer(&folder.path().join(name), Some(text.into()));
        }
        let checked = host.snapshot().check(&folder.path().join("main.dlo")).unwrap();
        Self { host, checked, cursor: TextSize::new(fixture.find("$0").unwrap_or(0) as u32), _folder: folder }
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
