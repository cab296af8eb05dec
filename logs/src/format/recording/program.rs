//! Compiles some fields of a schema to the steps that find them in a message and pass over the rest.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::schema::{Element, Field, Primitive, Schema, Shape, TypeId, Wire};

/// The size of some values of fixed size, for each offset modulo 8 at which they may begin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span([usize; 8]);

impl Span {
    fn of(size: usize, alignment: usize) -> Self {
        Self(std::array::from_fn(|offset| offset.next_multiple_of(alignment) - offset + size))
    }

    fn from_ends(end: impl Fn(usize) -> usize) -> Self {
        Self(std::array::from_fn(|offset| end(offset) - offset))
    }

    /// Where the values end if they begin at `offset`. An overflow gives an offset that no message has.
    #[inline]
    pub fn end(&self, offset: usize) -> usize {
        offset.saturating_add(self.0[offset % 8])
    }

    /// The same for `count` copies of them.
    #[inline]
    pub fn end_of(&self, count: usize, offset: usize) -> usize {
        let Some(others) = count.checked_sub(1) else { return offset };
        // Wherever a copy begins, its widest value is aligned. So all copies end equally far from
        // that alignment, and those after the first have one size.
        let second = self.end(offset);
        second.saturating_add(self.0[second % 8].saturating_mul(others))
    }
}

/// One step through a message. A `slot` is the place of a value among the fields that were asked for.
#[derive(Clone, Debug)]
pub enum Step {
    Skip(Span),
    /// Passes over a message type of no fixed size. The steps are shared, since a type may occur very often.
    SkipMessage(Rc<[Step]>),
    Primitive {
        primitive: Primitive,
        span: Span,
        slot: usize,
    },
    String {
        slot: Option<usize>,
    },
    Chars {
        length: usize,
        slot: usize,
    },
    /// An array or a sequence: how to pass over an element, and how to read those that are wanted, in order.
    Elements {
        shape: Shape,
        skip: Box<Step>,
        picks: Vec<(usize, Vec<Step>)>,
    },
}

/// The steps through all of a message.
#[derive(Debug)]
pub struct Program {
    pub wire: Wire,
    pub steps: Vec<Step>,
    /// Whether the schema has each of the fields.
    pub found: Vec<bool>,
}

/// What is left of the path of a wanted field, and its slot.
type Wanted<'a> = (&'a str, usize);

impl Program {
    /// The program for distinct `paths` such as `pose.covariance[3]`.
    pub fn new(schema: &Schema, paths: &[impl AsRef<str>]) -> Self {
        let mut compiler = Compiler { schema, skips: Vec::new(), found: vec![false; paths.len()] };
        for id in 0..schema.types.len() {
            let mut steps = Vec::new();
            compiler.message(TypeId(id), &[], &mut steps);
            compiler.skips.push(match steps[..] {
                [] => Step::Skip(Span::default()),
                [Step::Skip(span)] => Step::Skip(span),
                _ => Step::SkipMessage(steps.into()),
            });
        }
        let (wanted, mut steps) = (paths.iter().map(AsRef::as_ref).zip(0..).collect::<Vec<_>>(), Vec::new());
        compiler.message(schema.root(), &wanted, &mut steps);
        Self { wire: schema.wire, steps, found: compiler.found }
    }
}

struct Compiler<'a> {
    schema: &'a Schema,
    /// The step that passes over each message type.
    skips: Vec<Step>,
    found: Vec<bool>,
}

impl Compiler<'_> {
    fn message(&mut self, id: TypeId, wanted: &[Wanted], steps: &mut Vec<Step>) {
        for field in &self.schema.types[id.0] {
            let inside = within(wanted, &field.name);
            let is_whole_name = |(rest, _): &Wanted| rest.is_empty() || rest.starts_with(['.', '[']);
            let inside: Vec<_> =
                inside.filter(|wanted| !field.name.is_empty() && is_whole_name(wanted)).collect();
            match field.shape {
                Shape::Single => self.element(&field.element, &inside, steps),
                _ => push(steps, self.elements(field, &inside)),
            }
        }
    }

    fn elements(&mut self, field: &Field<TypeId>, wanted: &[Wanted]) -> Step {
        let mut by_index = BTreeMap::<usize, Vec<Wanted>>::new();
        for &(path, slot) in wanted {
            let Some((index, rest)) = split_index(path) else { continue };
            if !matches!(field.shape, Shape::Array(length) if index >= length as usize) {
                by_index.entry(index).or_default().push((rest, slot));
            }
        }
        match (field.shape, self.skip(&field.element)) {
            // Every element that is visited must take up bytes, so that the message's size bounds the work.
            (Shape::Array(0), _) => Step::Skip(Span::default()),
            (Shape::Array(length), Step::Skip(span)) if by_index.is_empty() => {
                Step::Skip(Span::from_ends(|offset| span.end_of(length as usize, offset)))
            }
            (shape, skip) => {
                let picks = by_index.into_iter().map(|(index, wanted)| {
                    let mut steps = Vec::new();
                    self.element(&field.element, &wanted, &mut steps);
                    (index, steps)
                });
                Step::Elements { shape, skip: skip.into(), picks: picks.collect() }
            }
        }
    }

    fn element(&mut self, element: &Element<TypeId>, wanted: &[Wanted], steps: &mut Vec<Step>) {
        let slot = wanted.iter().find(|(rest, _)| rest.is_empty()).map(|&(_, slot)| slot);
        let (step, slot) = match (element, slot) {
            (&Element::Primitive(primitive), Some(slot)) => {
                (Step::Primitive { primitive, span: self.span(primitive), slot }, slot)
            }
            (Element::String, Some(slot)) => (Step::String { slot: Some(slot) }, slot),
            (&Element::Chars(length), Some(slot)) => (Step::Chars { length: length as usize, slot }, slot),
            (&Element::Message(id), _) if !wanted.is_empty() => {
                return self.message(id, &within(wanted, ".").collect::<Vec<_>>(), steps);
            }
            _ => return push(steps, self.skip(element)),
        };
        self.found[slot] = true;
        steps.push(step);
    }

    fn skip(&self, element: &Element<TypeId>) -> Step {
        match *element {
            Element::Primitive(primitive) => Step::Skip(self.span(primitive)),
            Element::String => Step::String { slot: None },
            Element::Chars(length) => Step::Skip(Span::of(length as usize, 1)),
            Element::Message(id) => self.skips[id.0].clone(),
        }
    }

    fn span(&self, primitive: Primitive) -> Span {
        let is_packed = matches!(self.schema.wire, Wire::Packed { .. });
        Span::of(primitive.size(), if is_packed { 1 } else { primitive.size() })
    }
}

/// Adds a step, and joins two skips into one.
fn push(steps: &mut Vec<Step>, step: Step) {
    match (steps.last_mut(), &step) {
        (Some(Step::Skip(first)), Step::Skip(second)) => {
            *first = Span::from_ends(|offset| second.end(first.end(offset)));
        }
        _ => steps.push(step),
    }
}

/// What follows `prefix` in the paths that begin with it.
fn within<'a>(wanted: &[Wanted<'a>], prefix: &str) -> impl Iterator<Item = Wanted<'a>> {
    wanted.iter().filter_map(move |&(path, slot)| Some((path.strip_prefix(prefix)?, slot)))
}

/// `[3].x` as 3 and `.x`. An index has one spelling, so that distinct paths are distinct values.
pub fn split_index(path: &str) -> Option<(usize, &str)> {
    let (digits, rest) = path.strip_prefix('[')?.split_once(']')?;
    digits
        .parse()
        .ok()
        .filter(|_| digits == "0" || !digits.starts_with(['0', '+']))
        .map(|index| (index, rest))
}
