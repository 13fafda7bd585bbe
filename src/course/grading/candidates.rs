//! Who handed in what, and which paper each of them answers.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::identity::{Identity, Papers, stem};
use super::submission::Submission;
use super::upload::Upload;
use crate::course::sheet::Sheet;

/// A student who is yet to be marked.
pub struct Candidate {
    pub identity: Identity,
    pub(super) paper: Option<usize>,
    /// The one that counts comes first.
    pub(super) uploads: Vec<Upload>,
    pub(super) notices: Vec<String>,
}

/// What a first reading says of an upload.
#[derive(Default)]
struct Glance {
    claim: Option<String>,
    /// None if it is unreadable.
    answered: Option<usize>,
}

impl Glance {
    fn at(upload: &Upload, sheet: &Sheet) -> Glance {
        let Ok(text) = upload.text() else { return Glance::default() };
        let submission = Submission::read(&text, &sheet.questions);
        let answered = Some(submission.sections.iter().flatten().count());
        Glance { claim: submission.id.map(String::from), answered }
    }
}

/// One student, with their files.
type Group<'a> = (Identity, Vec<(Upload, &'a Glance)>);

/// In the order of their ids. With an `owner`, all the uploads are that one student's.
pub fn among(sheet: &Sheet, uploads: Vec<Upload>, owner: Option<Identity>) -> Vec<Candidate> {
    let glances: Vec<Glance> = uploads.par_iter().map(|it| Glance::at(it, sheet)).collect();
    let papers = Papers::new(&sheet.papers);
    let claims: Vec<Option<&str>> = glances.iter().map(|it| it.claim.as_deref()).collect();
    let mut groups: BTreeMap<(Option<u64>, String), Group> = BTreeMap::new();
    let order = |identity: &Identity| (identity.id.parse().ok(), identity.id.clone());
    let owners = match owner {
        Some(owner) => {
            vec![groups.entry(order(&owner)).or_insert((owner, vec![])).0.clone(); uploads.len()]
        }
        None => papers.owners(&uploads, &claims),
    };
    for ((upload, glance), owner) in uploads.into_iter().zip(&glances).zip(owners) {
        groups.entry(order(&owner)).or_insert((owner, vec![])).1.push((upload, glance));
    }
    let candidate = |(identity, mut files): Group| {
        let is_named = |upload: &Upload, name: &str| stem(upload.name()) == name;
        // `exam` leaves the paper and its solution beside the answers.
        if !sheet.papers.is_empty() && files.iter().any(|(it, _)| is_named(it, "answers")) {
            files.retain(|(it, _)| !is_named(it, "paper") && !is_named(it, "solution"));
        }
        files.sort_by_key(|(_, glance)| glance.answered);
        files.reverse();
        let claim = files.iter().find_map(|(_, glance)| glance.claim.as_deref());
        let (paper, notice) = papers.of(&identity, claim);
        let late = identity.is_late.then(|| "the platform says that it is late".to_string());
        let nothing = files.is_empty().then(|| "no file was handed in".to_string());
        let notices = [notice, late, nothing].into_iter().flatten().collect();
        Candidate {
            identity,
            paper,
            notices,
            uploads: files.into_iter().map(|(it, _)| it).collect(),
        }
    };
    groups.into_values().map(candidate).collect()
}
