//! What is wrong with single statements, as the queries about parts record it.

use datalogo_program::Site;

use crate::finding::Finding;
use crate::item::{Name, Use};
use crate::parts::At;

/// An earlier statement that a finding disagrees with, and what that says.
pub(crate) type Witness = (At, String);

/// The last two are put into words when they are placed, since their messages look at the whole program.
#[derive(PartialEq, Eq)]
pub(crate) enum Fault {
    Found(Box<Finding>, Option<Witness>),
    Undefined(Use),
    Arity { relation: Name, site: Site, found: usize },
}

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Faults(pub(crate) Vec<(At, Fault)>);

impl Faults {
    pub(crate) fn add(&mut self, at: At, fault: Fault) {
        self.0.push((at, fault));
    }

    pub(crate) fn report(&mut self, at: At, finding: Finding) {
        self.report_against(at, finding, None);
    }

    pub(crate) fn report_against(&mut self, at: At, finding: Finding, witness: Option<Witness>) {
        self.add(at, Fault::Found(finding.into(), witness));
    }
}
