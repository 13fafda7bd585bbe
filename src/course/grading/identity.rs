//! Whose a file is, by its name or its platform, and which paper that student was given.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spreadsheet::folded;
use super::upload::{self, Upload};
use crate::course::sheet::Paper;

#[derive(Clone, Default)]
pub struct Identity {
    pub id: String,
    pub name: String,
    /// Other ids that the platform has for the student.
    pub aliases: Vec<String>,
    /// Whether a platform vouches for it, rather than the name of a file.
    pub is_vouched: bool,
    pub is_late: bool,
}

/// How the names begin that say what a file is, and not whose.
const COMMON_STEMS: [&str; 7] =
    ["answer", "reponse", "submission", "solution", "paper", "onlinetext", "homework"];

pub fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// `answers` and `answers (1)` are; `answers-ada` is not.
fn is_common(stem: &str) -> bool {
    let word = folded(stem);
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('s');
    COMMON_STEMS.contains(&word) && !stem.ends_with(|c: char| c.is_ascii_digit())
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number in `Participant 123`, as Moodle's worksheet calls whom its downloads call `123`.
pub fn participant(id: &str) -> Option<&str> {
    id.strip_prefix("Participant").map(str::trim).filter(|it| is_number(it))
}

/// An id as one harmless component of a path. It keeps letters, digits, `@`, `_` and the characters
/// of `kept`, and `.` and `-` where they can mean nothing.
pub fn file_name(id: &str, kept: &str) -> String {
    let last = id.chars().count().saturating_sub(1);
    let plain = |(index, c): (usize, char)| match c {
        '.' if index != 0 && index != last => c,
        '-' if index != 0 => c,
        _ if c.is_alphanumeric() || c == '@' || kept.contains(c) => c,
        _ => '_',
    };
    if id.is_empty() { "_".into() } else { id.chars().enumerate().map(plain).collect() }
}

/// `<Full name>_<id>_assignsubmission_…`
fn moodle(part: &str) -> Option<Identity> {
    let (name, id) = part.split_once("_assignsubmission_")?.0.rsplit_once('_')?;
    is_number(id).then(|| Identity::vouched(id, name))
}

/// `<name>[_LATE]_<user id>_<attachment id>_<file name>`
fn canvas(file: &str, is_lone: bool) -> Option<Identity> {
    let mut words = file.split('_').peekable();
    let name = words.next().filter(|it| !it.is_empty())?;
    let is_late = words.next_if(|it| it.eq_ignore_ascii_case("late")).is_some();
    let (id, attachment, rest) = (words.next()?, words.next()?, words.next()?);
    // By itself, `ada_12_03_notes.txt` more likely has a date in it.
    let is_attachment = is_number(attachment) && (!is_lone || attachment.len() > 2);
    (is_number(id) && is_attachment && !rest.is_empty())
        .then(|| Identity { is_late, ..Identity::vouched(id, name) })
}

impl Identity {
    pub fn vouched(id: &str, name: &str) -> Identity {
        Identity { id: id.into(), name: name.into(), is_vouched: true, ..Identity::default() }
    }

    pub fn named(id: &str) -> Identity {
        Identity { id: id.into(), ..Identity::default() }
    }

    fn ids(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.id).chain(&self.aliases).map(String::as_str)
    }

    fn answers_to(&self, id: &str) -> bool {
        self.ids().any(|own| folded(own) == folded(id))
            || spellings(id).contains(&folded(&self.name))
            || spellings(&self.name).contains(&folded(id))
    }

    /// As a notice names the student.
    fn described(&self) -> String {
        match self.name.is_empty() {
            true => format!("`{}`", self.id),
            false => format!("{} ({})", self.name, self.id),
        }
    }
}

/// The name with each of its words first, as in "Ada Lovelace" and "Lovelace, Ada".
pub fn spellings(name: &str) -> Vec<String> {
    let words: Vec<String> =
        name.split([' ', ',']).map(folded).filter(|it| !it.is_empty()).collect();
    (0..words.len()).map(|first| [&words[first..], &words[..first]].concat().concat()).collect()
}

/// Finds one of several people by an id or by a name. What two of them share finds neither.
#[derive(Default)]
pub struct Directory {
    ids: FxHashMap<String, Option<usize>>,
    folded_ids: FxHashMap<String, Option<usize>>,
    names: FxHashMap<String, Option<usize>>,
}

impl Directory {
    pub fn add<'a>(&mut self, person: usize, ids: impl IntoIterator<Item = &'a str>, name: &str) {
        let note = |table: &mut FxHashMap<String, Option<usize>>, key: String| {
            let known = table.entry(key).or_insert(Some(person));
            known.take_if(|other| *other != person);
        };
        for id in ids.into_iter().filter(|id| !id.is_empty()) {
            note(&mut self.ids, id.to_string());
            note(&mut self.folded_ids, folded(id));
        }
        spellings(name).into_iter().for_each(|it| note(&mut self.names, it));
    }

    pub fn by_id(&self, id: &str) -> Option<usize> {
        *self.ids.get(id).or_else(|| self.folded_ids.get(&folded(id)))?
    }

    pub fn by_name(&self, name: &str) -> Option<usize> {
        *self.names.get(&folded(name))?
    }
}

pub struct Papers<'a> {
    all: &'a [Paper],
    directory: Directory,
}

impl<'a> Papers<'a> {
    pub fn new(all: &'a [Paper]) -> Papers<'a> {
        let mut directory = Directory::default();
        for (at, paper) in all.iter().enumerate() {
            let ids = [paper.id.as_str()].into_iter().chain(participant(&paper.id));
            directory.add(at, ids, &paper.name);
        }
        Papers { all, directory }
    }

    /// The paper to mark the student against, and a notice if the file says it is another's.
    pub fn of(&self, identity: &Identity, claim: Option<&str>) -> (Option<usize>, Option<String>) {
        let claimed = claim.and_then(|id| self.directory.by_id(id));
        let by_id = identity.ids().find_map(|id| self.directory.by_id(id));
        let by_name = self.directory.by_name(if identity.name.is_empty() {
            &identity.id
        } else {
            &identity.name
        });
        // A platform's number can equal a paper's by chance, so by itself it overrules nothing.
        let is_by_chance = identity.is_vouched && is_number(&identity.id);
        let own = if is_by_chance { by_name } else { by_id.or(by_name) };
        let paper = own.or(claimed).or(by_id).or((self.all.len() == 1).then_some(0));
        let agrees = match claimed {
            // A paper made with no roster is nobody's in particular.
            Some(at) => {
                [by_id, by_name].contains(&claimed)
                    || own.is_none()
                        && by_id.is_none()
                        && self.all[at].name.is_empty()
                        && is_number(&self.all[at].id)
                    || self.all.len() == 1
            }
            None => claim.is_none_or(|id| identity.answers_to(id)),
        };
        let notice = claim.filter(|_| !agrees && !identity.id.is_empty()).map(|claim| {
            let marked = paper
                .map(|at| format!("; it is marked against the paper of `{}`", self.all[at].id));
            format!(
                "the file says `id: {claim}`, but it comes from {}{}",
                identity.described(),
                marked.unwrap_or_default()
            )
        });
        (paper, notice)
    }

    /// The owner of each upload. `claims` are their `id:` lines.
    pub fn owners(&self, uploads: &[Upload], claims: &[Option<&str>]) -> Vec<Identity> {
        let shared = shared_stems(uploads);
        let owner = |(upload, claim): (&Upload, &Option<&str>)| {
            let from_platform = upload.parts.iter().find_map(|part| moodle(part));
            let from_canvas = || upload.parts.iter().find_map(|part| canvas(part, upload.is_lone));
            if let Some(identity) = from_platform.or_else(from_canvas) {
                return identity;
            }
            let own = stem(upload.name());
            let folder =
                folder(upload).map(|it| it.trim_end_matches(".zip")).filter(|it| !is_common(it));
            let paper = |name: &str| self.directory.by_id(name).map(|at| self.all[at].id.as_str());
            let says_nothing = is_common(own) || shared.contains(own);
            let folder_of_many = folder.filter(|_| uploads.len() > 1);
            let fallback =
                if says_nothing { folder_of_many.or(*claim).unwrap_or(own) } else { own };
            Identity::named(
                paper(own).or(folder.and_then(paper)).or(paper(fallback)).unwrap_or(fallback),
            )
        };
        uploads.iter().zip(claims).map(owner).collect()
    }
}

fn folder(upload: &Upload) -> Option<&str> {
    upload.parts.iter().rev().nth(1).map(String::as_str)
}

/// The stems that several folders have, each for its only text: `ada/tp1.txt` and `bob/tp1.txt`.
fn shared_stems(uploads: &[Upload]) -> FxHashSet<&str> {
    let mut texts: FxHashMap<&[String], Vec<&str>> = FxHashMap::default();
    for upload in uploads.iter().filter(|it| !it.is_lone && upload::refusal(it.name()).is_none()) {
        texts.entry(&upload.parts[..upload.parts.len() - 1]).or_default().push(stem(upload.name()));
    }
    let mut folders: FxHashMap<&str, usize> = FxHashMap::default();
    for only in texts.iter().filter(|(folder, stems)| !folder.is_empty() && stems.len() == 1) {
        *folders.entry(only.1[0]).or_default() += 1;
    }
    folders.into_iter().filter(|(_, count)| *count > 1).map(|(stem, _)| stem).collect()
}
