//! Diagnostics without spans, as the cached queries give them.

use datalogo_pops::Space;
use datalogo_program::Site;

use crate::Code;
use crate::item::Name;
use crate::words::closest;

/// A site in one of the rules or facts of a stratum's member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spot {
    pub(crate) member: usize,
    pub(crate) statement: u32,
    pub(crate) site: Site,
}

impl Spot {
    pub(crate) fn in_rule(rule: &datalogo_program::Rule, site: Site) -> Self {
        Self { member: rule.head, statement: rule.statement, site }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub(crate) code: Code,
    pub(crate) spot: Spot,
    pub(crate) title: String,
    pub(crate) label: String,
    pub(crate) related: Vec<(Spot, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    /// Stable spaces, with what each would compute. The help is to start with those that the facts fit.
    pub(crate) stable_spaces: Vec<(Space, &'static str)>,
    pub(crate) remedies: Vec<Remedy>,
    /// See [`crate::Diagnostic::examples`].
    pub(crate) examples: Vec<Edits>,
    /// See [`crate::Diagnostic::undefined_relation`].
    pub(crate) undefined_relation: Option<Name>,
}

/// Sites of one statement, each with what replaces it.
pub(crate) type Edits = Vec<(Site, Vec<Part>)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    /// Replaces sites of the finding's own statement.
    Rewrite { title: String, edits: Edits, keeps_meaning: bool },
    /// Moves the finding's relation to another space.
    Respace { space: Space, effect: &'static str, company: Company },
    /// Puts a new relation without keys at a site, and its one fact above the statement.
    MakeFact { site: Site, value: String },
    /// Declares a relation above the finding's statement.
    Declare { name: Name, columns: Vec<String> },
}

/// Which relations of the same space move along with one, and so on from those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Company {
    Nobody,
    Users,
    UsersAndInputs,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Text(String),
    /// What is written at a site.
    Source(Site),
}

impl Part {
    /// The edit that puts texts before and after a site.
    pub(crate) fn around(before: &str, site: Site, after: &str) -> (Site, Vec<Self>) {
        (site, vec![before.into(), Self::Source(site), after.into()])
    }

    pub(crate) fn joined(sites: impl IntoIterator<Item = Site>, between: &str) -> Vec<Self> {
        sites.into_iter().flat_map(|site| [between.into(), Self::Source(site)]).skip(1).collect()
    }
}

impl From<&str> for Part {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Finding {
    /// A finding in the statement at hand, which [`Self::placed`] can name later.
    pub(crate) fn new(code: Code, site: Site, title: impl Into<String>) -> Self {
        Self::at(code, Spot { member: 0, statement: 0, site }, title)
    }

    pub(crate) fn at(code: Code, spot: Spot, title: impl Into<String>) -> Self {
        let (related, notes, stable_spaces, remedies) = Default::default();
        Self {
            code,
            spot,
            title: title.into(),
            label: String::new(),
            related,
            notes,
            help: None,
            stable_spaces,
            remedies,
            examples: Vec::new(),
            undefined_relation: None,
        }
    }

    pub(crate) fn placed(self, member: usize, statement: u32) -> Self {
        Self { spot: Spot { member, statement, ..self.spot }, ..self }
    }

    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn related(mut self, spot: Spot, message: impl Into<String>) -> Self {
        self.related.push((spot, message.into()));
        self
    }

    pub(crate) fn remedy(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// Offers edits that guess at what was meant.
    pub(crate) fn rewrite(self, title: impl Into<String>, edits: Edits) -> Self {
        self.remedy(Remedy::Rewrite { title: title.into(), edits, keeps_meaning: false })
    }

    /// Records how the code that the help shows would be written here.
    pub(crate) fn example(mut self, edits: Edits) -> Self {
        self.examples.push(edits);
        self
    }

    /// Offers to replace a site with some code, and makes that the help.
    pub(crate) fn write(self, site: Site, code: &str) -> Self {
        self.help(format!("write `{code}`")).rewrite(format!("Write `{code}`"), vec![(site, vec![code.into()])])
    }

    /// Offers the candidate that the name at this finding's site is a slip for, if there is one.
    pub(crate) fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        closest(name, candidates).into_iter().fold(self, Self::mean)
    }

    /// Offers a name in place of the one at this finding's site.
    pub(crate) fn mean(self, meant: &str) -> Self {
        let edits = vec![(self.spot.site, vec![meant.into()])];
        self.help(format!("did you mean `{meant}`?")).rewrite(format!("Change to `{meant}`"), edits)
    }

    pub(crate) fn is_error(&self) -> bool {
        self.code.severity() == crate::Severity::Error
    }
}
