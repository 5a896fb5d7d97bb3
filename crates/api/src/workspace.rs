//! Where programs are opened.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use datalogo_analysis::{Configs, Host, Tables, normalize};

use crate::stack::on_platform;
use crate::{Error, InMemory, Program};

/// Opens programs that share files: what several of them import or read is read once.
///
/// It keeps the text of each program as it first read it. For a single program, [`Program::open`] is shorter.
pub struct Workspace {
    host: Mutex<Host>,
    configs: Mutex<Configs>,
    tables: Tables,
    /// `None` stands for the operating system.
    memory: Option<InMemory>,
}

impl Default for Workspace {
    fn default() -> Self {
        let host = Host::default();
        Self { tables: host.tables(), host: Mutex::new(host), configs: Mutex::default(), memory: None }
    }
}

impl Workspace {
    /// A workspace that has read nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A workspace whose programs ask nothing of the operating system. They work on the caller's thread, and its stack.
    pub fn in_memory(platform: InMemory) -> Self {
        Self { memory: Some(platform), ..Self::default() }
    }

    /// Lets a text stand for a program or a table, whose file need not exist.
    pub fn set_text(&mut self, path: impl AsRef<Path>, text: &str) -> Result<(), Error> {
        let path = path.as_ref();
        on_platform(self.memory.as_ref(), || lock(&self.host).set_buffer(path, Some(text.into())))
    }

    /// Reads and checks a program, as [`Program::open`] does.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        self.open_as(path.as_ref(), path.as_ref())
    }

    /// `name` is what messages call the file.
    #[doc(hidden)]
    pub fn open_as(&self, path: &Path, name: &Path) -> Result<Program, Error> {
        on_platform(self.memory.as_ref(), || {
            let normal = normalize(path);
            let config = lock(&self.configs).nearest(normal.parent().unwrap_or(&normal)).map_err(Error::of_config)?;
            let snapshot = lock(&self.host).snapshot();
            let checked = snapshot.check(path);
            let checked =
                checked.map_err(|error| Error::Unreadable { path: path.into(), reason: error.to_string() })?;
            Ok(Program::new(name, checked, config, self.tables.clone(), self.memory.clone()))
        })?
    }

    /// Reads a pipe to its end, or until it passes `memory` bytes. What it gave then stands for the table at `path`.
    #[doc(hidden)]
    pub fn read_stream(&self, path: &Path, stream: impl Read, memory: usize) -> io::Result<()> {
        self.tables.read_stream(path, stream, memory)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
