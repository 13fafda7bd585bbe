//! Makes terms, and keeps track of what each of the program's names stands for.

use rustc_hash::FxHashMap;

use crate::eval::heap::Value;
use crate::eval::term::{Control, Core, FIXED_SHAPES, Fault, Primitive, Shape, Site};
use crate::eval::term::{Tag, Term, TermId, Variable};
use crate::syntax::{Tree, Var};

pub struct Builder {
    pub core: Core,
    tags: FxHashMap<Shape, Tag>,
    variables: u32,
    meanings: FxHashMap<Var, Variable>,
    /// What each binder in scope has hidden, the innermost last.
    hidden: Vec<(Var, Option<Variable>)>,
}

impl Builder {
    pub fn new(shares_thunks: bool) -> Builder {
        let core = Core {
            terms: vec![],
            sites: vec![],
            shapes: vec![],
            ranks: Default::default(),
            main: TermId(0),
            shares_thunks,
            exceptions: None,
        };
        let (tags, meanings) = Default::default();
        let mut builder = Builder { core, tags, variables: 0, meanings, hidden: vec![] };
        for shape in FIXED_SHAPES {
            builder.tag(shape);
        }
        builder
    }

    pub fn add(&mut self, term: Term) -> TermId {
        self.core.terms.push(term);
        TermId(self.core.terms.len() as u32 - 1)
    }

    pub fn site(&mut self, tree: &Tree) -> Site {
        self.core.sites.push(tree.clone());
        Site(self.core.sites.len() as u32 - 1)
    }

    pub fn tag(&mut self, shape: Shape) -> Tag {
        *self.tags.entry(shape).or_insert_with(|| {
            self.core.shapes.push(shape);
            Tag(self.core.shapes.len() as u32 - 1)
        })
    }

    /// A variable that no name of the program reaches, and the term that uses it.
    pub fn fresh(&mut self) -> (Variable, TermId) {
        self.variables += 1;
        let variable = Variable(self.variables);
        (variable, self.add(Term::Variable(variable)))
    }

    /// Brings a binder into scope, until `close` is given a `depth` from before.
    pub fn open(&mut self, name: Option<Var>) -> Variable {
        let (variable, _) = self.fresh();
        self.hidden.extend(name.map(|name| (name, self.meanings.insert(name, variable))));
        variable
    }

    pub fn depth(&self) -> usize {
        self.hidden.len()
    }

    pub fn close(&mut self, depth: usize) {
        for (name, hidden) in self.hidden.drain(depth..).rev() {
            match hidden {
                Some(variable) => self.meanings.insert(name, variable),
                None => self.meanings.remove(&name),
            };
        }
    }

    pub fn meaning(&self, name: Var) -> Option<Variable> {
        self.meanings.get(&name).copied()
    }

    pub fn int(&mut self, value: i64) -> TermId {
        self.add(Term::Constant(Value::Int(value)))
    }

    pub fn construct(&mut self, shape: Shape, fields: Vec<TermId>, site: Site) -> TermId {
        let tag = self.tag(shape);
        self.add(match fields.is_empty() {
            true => Term::Constant(tag.alone()),
            false => Term::Primitive(Primitive::Construct(tag), fields, site),
        })
    }

    pub fn stuck(&mut self, fault: Fault, value: TermId, site: Site) -> TermId {
        self.add(Term::Control(Control::Stuck(fault), value, site))
    }

    pub fn raise(&mut self, exception: TermId, site: Site) -> TermId {
        self.add(Term::Control(Control::Perform(Tag::EXCEPTION), exception, site))
    }

    /// One of the `count` fields of a value that must have this shape, which is described as `what`.
    pub fn field(
        &mut self,
        of: TermId,
        (shape, what): (Shape, &'static str),
        [index, count]: [usize; 2],
        site: Site,
    ) -> TermId {
        let (variable, subject) = self.fresh();
        let (fields, uses): (Vec<_>, Vec<_>) = (0..count).map(|_| self.fresh()).unzip();
        let (tag, no) = (self.tag(shape), self.stuck(Fault::Needs(what), subject, site));
        let case = self.add(Term::Case { subject, tag, fields, yes: uses[index], no });
        self.add(Term::Let(variable, of, case))
    }
}
