//! From the text of a sheet or a key to a [`Sheet`].

use std::collections::BTreeMap;

use super::fields::{self, Fields, Value};
use super::{Feature, Generate, Instance, Kind, Locale, Options, Paper, Question, Sheet};
use super::{Test, Text, VERSION};
use crate::base::{Error, Result, Source, Span, enumerate};

/// Reads the file that a `rules` key names.
type Files<'a> = &'a mut dyn FnMut(&str) -> Result<Source>;

#[rustfmt::skip]
const SHEET_KEYS: &[&str] = &[
    "version", "title", "course", "date", "duration", "instructions", "locale", "lang", "rules",
    "question", "student", "rule-files",
];
const INSTANCE_KEYS: &[&str] =
    &["prompt", "term", "type", "template", "given", "solution", "tests"];

/// Each key of a question, with the kinds that have it.
#[rustfmt::skip]
const QUESTION_KEYS: &[(&[&str], &[Kind])] = {
    use Kind::*;
    const IN_A_LANGUAGE: &[Kind] = &[Derivation, BigStep, Type, Trace, Machine, Value, Translation, Term];
    &[
        (&["id", "kind", "points", "prompt", "pick", "lang"],
            &[Derivation, BigStep, Type, Trace, Machine, Value, Translation, Term, Assembly]),
        (&["rules", "generate", "prelude", "short-names"], IN_A_LANGUAGE),
        (&["term"], &[Derivation, BigStep, Type, Trace, Machine, Value, Translation]),
        (&["strategy", "order"], &[BigStep, Trace, Machine, Value, Term]),
        (&["max-steps"], &[BigStep, Trace, Machine, Value, Term, Assembly]),
        (&["eta"], &[Trace, Value, Term]),
        (&["generalise", "generalize", "value-restriction"], &[Derivation, Type, Term]),
        (&["to"], &[Translation]),
        (&["rule-names"], &[Derivation, BigStep, Trace, Machine]),
        (&["allow-many"], &[Trace, Machine]),
        (&["holes", "given"], &[Derivation, BigStep]),
        (&["type", "template", "allow", "avoid"], &[Term]),
        (&["tests", "solution"], &[Term, Assembly]),
        (&["function"], &[Assembly]),
    ]
};

/// A question has at most one of each.
const RIVAL_KEYS: &[&[&str]] = &[
    &["term", "generate", "pick"],
    &["type", "generate"],
    &["given", "holes"],
    &["given", "generate"],
    &["strategy", "order"],
    &["generalise", "generalize", "value-restriction"],
];

impl Sheet {
    pub fn read(source: &Source, files: Files) -> Result<Sheet> {
        let sheet = sheet(source, files).map_err(|error| error.within(source))?;
        let mut in_a_language = sheet.questions.iter().filter(|it| it.kind != Kind::Assembly);
        in_a_language.try_for_each(|question| sheet.language(question).map(drop))?;
        Ok(sheet)
    }
}

fn sheet(source: &Source, files: Files) -> Result<Sheet> {
    let document = fields::parse(source.text())?;
    let top = Fields::of(&document);
    if let Some(version) = top.get("version").filter(|it| it.integer() != Some(VERSION as i64)) {
        version.count()?;
        return Err(version.must_be("1").note("a later version needs a later release of hence"));
    }
    top.only(SHEET_KEYS, "a sheet")?;
    let shared = Options {
        lang: top.optional("lang", Value::text)?,
        rules: top.optional("rules", Value::text)?,
        ..Options::default()
    };
    let questions = top.each("question", |it| question(it.fields()?, &shared))?;
    if questions.is_empty() {
        return Err(Error::unusable(format!("{} has no question", source.name()))
            .note("start each with `[[question]]`; `hence exam --init` writes an example"));
    }
    let ids = top.each("question", |it| it.fields()?.required("id", "a question")?.text())?;
    distinct(&ids, "question", str::to_lowercase)?;
    let ids = top.each("student", |it| it.fields()?.required("id", "a student")?.text())?;
    distinct(&ids, "student", str::to_string)?;
    let duration =
        |value: Value| value.integer().map_or(value.string(), |it| Ok(format!("{it} min")));
    let locale = |value: Value| value.choice(&[("en", Locale::En), ("fr", Locale::Fr)]);
    Ok(Sheet {
        title: top.optional("title", Value::string)?,
        course: top.optional("course", Value::string)?,
        date: top.optional("date", Value::string)?,
        duration: top.optional("duration", duration)?,
        instructions: top.optional("instructions", Value::string)?,
        locale: top.optional("locale", locale)?.unwrap_or_default(),
        papers: top.each("student", |it| paper(it.fields()?, &questions))?,
        rule_files: rule_files(top, &questions, files)?,
        questions,
        source: source.clone(),
        languages: Default::default(),
    })
}

fn distinct(ids: &[Text], what: &str, fold: fn(&str) -> String) -> Result<()> {
    let mut seen: BTreeMap<String, Option<Span>> = BTreeMap::new();
    for id in ids {
        if let Some(first) = seen.insert(fold(&id.text), id.span) {
            let error = Error::unusable(format!("another {what} has the id `{}`", id.text));
            return Err(error.at(id.span).label(first, "this one"));
        }
    }
    Ok(())
}

fn rule_files(
    top: Fields,
    questions: &[Question],
    files: Files,
) -> Result<BTreeMap<String, Source>> {
    let carried = top.optional("rule-files", Value::fields)?;
    let mut all = BTreeMap::new();
    for name in questions.iter().filter_map(|question| question.options.rules.as_ref()) {
        if !all.contains_key(&name.text) {
            let source = match carried.and_then(|it| it.get(&name.text)) {
                Some(text) => Source::new(&name.text, &text.string()?),
                None => files(&name.text).map_err(|error| error.at(name.span))?,
            };
            all.insert(name.text.clone(), source);
        }
    }
    Ok(all)
}

fn question(fields: Fields, shared: &Options) -> Result<Question> {
    let known: Vec<&str> = QUESTION_KEYS.iter().flat_map(|(keys, _)| *keys).copied().collect();
    fields.only(&known, "a question")?;
    let kind = fields.required("kind", "a question")?.choice(&Kind::NAMED)?;
    let question = Question {
        id: id(fields.required("id", "a question")?)?,
        kind,
        points: fields.optional("points", points)?.unwrap_or(1.0),
        instance: instance(fields, kind)?,
        options: if kind == Kind::Assembly {
            options(fields, &Options::default())
        } else {
            options(fields, shared)
        }?,
        rule_names: fields.flag("rule-names")?,
        allow_many: fields.flag("allow-many")?,
        allow: fields.each("allow", |it| it.choice(&Feature::NAMED))?,
        avoid: fields.each("avoid", |it| it.choice(&Feature::NAMED))?,
        function: fields.optional("function", Value::string)?,
        generate: fields.optional("generate", |it| generate(it.fields()?))?,
        pick: fields.each("pick", |it| variant(it, kind))?,
        holes: fields.optional("holes", Value::count)?.unwrap_or(0),
        span: fields.span,
    };
    refuse_rivals(fields)?;
    if let Some(avoid) = fields.get("avoid")
        && question.avoid.iter().any(|it| question.allow.contains(it))
    {
        return Err(avoid.must_be("without what `allow` lists"));
    }
    match fields.get("pick") {
        Some(pick) if question.pick.is_empty() => {
            Err(pick.must_be("a list of at least one variant"))
        }
        _ => Ok(question),
    }
}

fn refuse_rivals(fields: Fields) -> Result<()> {
    for rivals in RIVAL_KEYS {
        let present: Vec<_> = fields.entries().filter(|(key, ..)| rivals.contains(key)).collect();
        if let [(one, first, _), (other, second, _), ..] = present[..] {
            let message = format!("a question cannot have both `{one}` and `{other}`");
            return Err(Error::unusable(message).at(first).at(second));
        }
    }
    Ok(())
}

/// An id is typed by students, in a heading.
fn id(value: Value) -> Result<String> {
    let id = value.string()?;
    let is_plain = id.chars().all(|c| c.is_alphanumeric() || "-_.' ".contains(c));
    match is_plain && id.starts_with(char::is_alphanumeric) && !id.ends_with([' ', '.']) {
        true => Ok(id),
        false => Err(value.must_be("letters and digits, with `-`, `_` or `.` between them")),
    }
}

fn points(value: Value) -> Result<f64> {
    let is_fair = |points: &f64| {
        (0.0..=1e6).contains(points) && (points * 100.0 - (points * 100.0).round()).abs() < 1e-6
    };
    value.number().filter(is_fair).ok_or_else(|| value.must_be("a number such as 3 or 1.25"))
}

fn options(fields: Fields, shared: &Options) -> Result<Options> {
    let text = |key| fields.optional(key, Value::text);
    let (lang, rules) = (text("lang")?, text("rules")?);
    // A question that names its language does not take the sheet's.
    let inherits = lang.is_none() && rules.is_none();
    Ok(Options {
        lang: if inherits { shared.lang.clone() } else { lang },
        rules: if inherits { shared.rules.clone() } else { rules },
        strategy: text("strategy")?.or(text("order")?),
        generalise: text("generalise")?.or(text("generalize")?),
        to: text("to")?,
        eta: fields.flag("eta")?,
        value_restriction: fields.flag("value-restriction")?,
        prelude: fields.flag("prelude")?,
        short_names: fields.flag("short-names")?,
        max_steps: fields.optional("max-steps", max_steps)?,
    })
}

fn max_steps(value: Value) -> Result<usize> {
    let is_bound = |steps: &usize| (1..=crate::base::limits::RUN_STEPS).contains(steps);
    Some(value.count()?).filter(is_bound).ok_or_else(|| value.must_be("from 1 to 100 million"))
}

fn instance(fields: Fields, kind: Kind) -> Result<Instance> {
    for (key, span, _) in fields.entries() {
        let entry = QUESTION_KEYS.iter().find(|(keys, _)| keys.contains(&key));
        if let Some((_, kinds)) = entry.filter(|(_, kinds)| !kinds.contains(&kind)) {
            let names: Vec<&str> = kinds.iter().map(|it| it.name()).collect();
            let message = format!("a question of kind `{}` has no key `{key}`", kind.name());
            let note = format!("`{key}` is for {} questions", enumerate(&names, "and"));
            let inner = (key == "avoid").then_some("the rules to avoid go inside `generate`");
            return Err(inner
                .into_iter()
                .fold(Error::unusable(message).at(span).note(note), Error::note));
        }
    }
    let text = |key| fields.optional(key, Value::text);
    Ok(Instance {
        prompt: text("prompt")?,
        term: text("term")?,
        ty: text("type")?,
        template: text("template")?,
        given: text("given")?,
        solution: text("solution")?,
        tests: fields.each("tests", |it| test(it.fields()?))?,
    })
}

/// An element of `pick`.
fn variant(value: Value, kind: Kind) -> Result<Instance> {
    match (value.text(), kind) {
        (Ok(ty), Kind::Term) => Ok(Instance { ty: Some(ty), ..Instance::default() }),
        (Ok(term), _) if kind != Kind::Assembly => {
            Ok(Instance { term: Some(term), ..Instance::default() })
        }
        _ => instance(value.fields()?.only(INSTANCE_KEYS, "a variant")?, kind),
    }
}

fn test(fields: Fields) -> Result<Test> {
    fields.only(&["input", "expect", "max-steps"], "a test")?;
    Ok(Test {
        input: fields.optional("input", arguments)?.unwrap_or_default(),
        expect: fields.required("expect", "a test")?.text()?,
        max_steps: fields.optional("max-steps", max_steps)?,
    })
}

/// A list of arguments, as the text that follows a function.
fn arguments(value: Value) -> Result<Text> {
    let elements = value.elements();
    let is_list = elements.first().is_none_or(|first| first.span() != value.span());
    let argument = |element: &Value| {
        let text = element.string()?;
        let needs_brackets = is_list || element.integer().is_some();
        let is_word = text.chars().all(char::is_alphanumeric);
        Ok(if needs_brackets && !is_word { format!("({text})") } else { text })
    };
    let all = elements.iter().map(argument).collect::<Result<Vec<_>>>()?;
    Ok(Text { text: all.join(" "), span: Some(value.span()) })
}

fn generate(fields: Fields) -> Result<Generate> {
    fields.only(&["size", "steps", "must-use", "avoid", "typable", "traps"], "`generate`")?;
    Ok(Generate {
        size: fields.optional("size", range)?,
        steps: fields.optional("steps", range)?,
        must_use: fields.each("must-use", Value::text)?,
        avoid: fields.each("avoid", Value::text)?,
        traps: fields.each("traps", Value::text)?,
        typable: fields.optional("typable", Value::flag)?.unwrap_or(true),
        span: fields.span,
    })
}

fn range(value: Value) -> Result<[usize; 2]> {
    match value.elements().into_iter().map(Value::count).collect::<Result<Vec<_>>>()?[..] {
        [only] => Ok([only, only]),
        [least, most] if least <= most => Ok([least, most]),
        _ => Err(value.must_be("the least and then the most, as in [4, 6]")),
    }
}

fn paper(fields: Fields, questions: &[Question]) -> Result<Paper> {
    fields.only(&["id", "name", "question"], "a student")?;
    let mut instances = BTreeMap::new();
    if let Some(all) = fields.optional("question", Value::fields)? {
        all.only(&questions.iter().map(|it| it.id.as_str()).collect::<Vec<_>>(), "this exam")?;
        for question in questions {
            if let Some(keys) = all.optional(&question.id, Value::fields)? {
                let keys = keys.only(INSTANCE_KEYS, "a student's question")?;
                instances.insert(question.id.clone(), instance(keys, question.kind)?);
            }
        }
    }
    Ok(Paper {
        id: fields.required("id", "a student")?.string()?,
        name: fields.optional("name", Value::string)?.unwrap_or_default(),
        instances,
    })
}
