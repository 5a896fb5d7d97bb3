//! The files that results must not replace.

use std::path::Path;

use datalogo_analysis::{Checked, Config, Input};

use crate::Identity;

/// Each with what it is to the program.
pub struct Reserved(Vec<(Identity, String)>);

impl Reserved {
    /// All that a run reads. A declared file counts even where one of the inputs stands in for it.
    ///
    /// `identify` is [`Identity::of`], unless some paths stand for streams.
    pub fn read_by<'a>(
        program: &Path,
        checked: &'a Checked,
        inputs: impl IntoIterator<Item = &'a Input>,
        identify: impl Fn(&Path) -> Identity,
    ) -> Self {
        let file = |path: &Path, role: &str| (identify(path), role.to_owned());
        let imports = checked.files[1..].iter().map(|it| file(&it.path, "imported by the program"));
        let settings = checked.root().path.ancestors().map(|it| file(&it.join(Config::FILE_NAME), "the configuration"));
        let declared =
            checked.relations.iter().flat_map(|it| it.tables.iter().map(|table| (&*it.signature.name, &*table.path)));
        let given = inputs.into_iter().map(|input| (&*input.relation, &*input.path));
        let data = given
            .chain(declared)
            .map(|(relation, path)| file(path, &format!("an input: `{relation}` is read from it")));
        Self([file(program, "the program itself")].into_iter().chain(imports).chain(settings).chain(data).collect())
    }

    /// Reserves one more file. If it is taken already, under any name, the error says what it is.
    pub fn claim(&mut self, path: &Path, role: String) -> Result<(), String> {
        let identity = Identity::of(path);
        if let Some((_, role)) = self.0.iter().find(|(other, _)| *other == identity) {
            return Err(format!("it is {role}"));
        }
        self.0.push((identity, role));
        Ok(())
    }
}
