//! Prints a syntax tree as a spec, in the main spellings and with only the brackets that it needs.

use skewmon_runtime::predicate::number::Binary;

use crate::tree::*;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Quantifier,
    Iff,
    Implies,
    Or,
    And,
    Until,
    Prefix,
    Comparison,
    Sum,
    Product,
    Minus,
    Power,
    Atom,
}

/// Text, or an expression that needs brackets unless it binds at least this tightly.
#[derive(Clone, Copy)]
enum Piece<'t> {
    Text(&'t str),
    Expr(ExprId, Binding),
}

use Piece::Text;

/// A spec that means the same as `tree`, which has no errors. Plain comments are not kept.
pub fn print(tree: &Tree<'_>) -> String {
    let mut text = String::new();
    // Chains can be far deeper than the stack, so what is still to be printed waits here, last first.
    let mut pending: Vec<Piece<'_>> = tree.items.iter().flat_map(item).rev().collect();
    while let Some(piece) = pending.pop() {
        match piece {
            Text(part) => text.push_str(part),
            Piece::Expr(id, least) => match expression(&tree[id].kind, least) {
                (binding, _) if binding < least => pending.extend([Text(")"), any(id), Text("(")]),
                (_, pieces) => pending.extend(pieces.into_iter().rev()),
            },
        }
    }
    text
}

fn any<'t>(id: ExprId) -> Piece<'t> {
    Piece::Expr(id, Binding::Quantifier)
}

/// `parts` with commas between them.
fn list<'t>(parts: impl IntoIterator<Item = Vec<Piece<'t>>>) -> Vec<Piece<'t>> {
    parts.into_iter().collect::<Vec<_>>().join(&Text(", "))
}

fn call<'t>(name: Name<'t>, arguments: impl IntoIterator<Item = Piece<'t>>) -> Vec<Piece<'t>> {
    [vec![Text(name.text), Text("(")], list(arguments.into_iter().map(|piece| vec![piece])), vec![Text(")")]]
        .concat()
}

fn attribute<'t>(start: &'t str, Attribute { name, arguments }: &Attribute<'t>) -> Vec<Piece<'t>> {
    let written = |argument: &Argument<'t>| match argument {
        Argument::Name(name) => Text(name.text),
        Argument::Quoted(quoted) => Text(quoted.written),
    };
    let inside = arguments.as_ref().map_or(vec![Text(name.text)], |all| call(*name, all.iter().map(written)));
    [vec![Text(start)], inside, vec![Text("]\n")]].concat()
}

fn preamble<'t>(doc: &'t [String], attributes: &[Attribute<'t>]) -> Vec<Piece<'t>> {
    let doc = doc.iter().flat_map(|line| [Text("/// "), Text(line), Text("\n")]);
    doc.chain(attributes.iter().flat_map(|own| attribute("#[", own))).collect()
}

fn path(AgentPath { name, index }: AgentPath<'_>) -> Vec<Piece<'_>> {
    [Text(name.text)]
        .into_iter()
        .chain(index.into_iter().flat_map(|index| [Text("["), any(index), Text("]")]))
        .collect()
}

fn item<'t>(item: &'t Item<'t>) -> Vec<Piece<'t>> {
    let end = Text(";\n");
    let own = match &item.kind {
        ItemKind::SpecAttribute(own) => attribute("#![", own),
        ItemKind::Skew(skew) => vec![Text("skew "), any(*skew), end],
        ItemKind::Reference(agent) => [vec![Text("reference ")], path(*agent), vec![end]].concat(),
        ItemKind::Clock(Clock { agent, settings }) => {
            let settings =
                settings.iter().map(|setting| vec![Text(setting.name.text), Text(": "), any(setting.value)]);
            [vec![Text("clock ")], path(*agent), vec![Text(" { ")], list(settings), vec![Text(" }\n")]]
                .concat()
        }
        ItemKind::Param(name, value) => vec![Text("param "), Text(name.text), Text(" = "), any(*value), end],
        ItemKind::Property(name, body) => {
            vec![Text("property "), Text(name.text), Text(" = "), any(*body), end]
        }
        ItemKind::Def(Def { name, parameters, body }) => {
            let head = match parameters[..] {
                [] => vec![Text(name.text)],
                _ => call(*name, parameters.iter().map(|parameter| Text(parameter.text))),
            };
            [vec![Text("def ")], head, vec![Text(" = "), any(*body), end]].concat()
        }
        ItemKind::Enum(Enum { name, variants, is_open }) => {
            let variants = variants.iter().map(variant).chain(is_open.then(|| vec![Text("..")]));
            [vec![Text("enum "), Text(name.text), Text(" { ")], list(variants), vec![Text(" }\n")]].concat()
        }
        ItemKind::Agent(Agent { name, count, signals }) => {
            let signals = list(signals.iter().map(|Signal { doc, attributes, name, kind }| {
                [preamble(doc, attributes), vec![Text(name.text), Text(": "), Text(kind.text)]].concat()
            }));
            let head = path(AgentPath { name: *name, index: *count });
            [vec![Text("agent ")], head, vec![Text(" { ")], signals, vec![Text(" }\n")]].concat()
        }
    };
    [preamble(&item.doc, &item.attributes), own].concat()
}

fn variant<'t>(Variant { doc, name, cell }: &'t Variant<'t>) -> Vec<Piece<'t>> {
    let cell = match *cell {
        None => Vec::new(),
        Some(Literal::Number { digits, is_negative, .. }) => {
            vec![Text(if is_negative { " = -" } else { " = " }), Text(digits)]
        }
        Some(Literal::Text(quoted)) => vec![Text(" = "), Text(quoted.written)],
    };
    [preamble(doc, &[]), vec![Text(name.text)], cell].concat()
}

/// The pieces of an expression that stands where `least` is needed, and how tightly it binds.
fn expression<'t>(kind: &ExprKind<'t>, least: Binding) -> (Binding, Vec<Piece<'t>>) {
    let pieces = match *kind {
        ExprKind::Error(_) => vec![Text("?")],
        ExprKind::Bool(value) => vec![Text(if value { "true" } else { "false" })],
        ExprKind::Number(digits, unit) => vec![Text(digits), Text(unit.map_or("", |unit| unit.text))],
        ExprKind::Name(name) => vec![Text(name.text)],
        ExprKind::Signal(agent, name) => [path(agent), vec![Text("."), Text(name.text)]].concat(),
        ExprKind::Variant(of, name) => vec![Text(of.text), Text("::"), Text(name.text)],
        ExprKind::Call(name, ref arguments) => call(name, arguments.iter().copied().map(any)),
        ExprKind::Parenthesised(inner) => vec![Piece::Expr(inner, least)],
        ExprKind::Prefix(op, operand) => return prefix(op, operand),
        ExprKind::Infix(op, left, right) => return infix(op, left, right),
        ExprKind::Quantified(quantifier, ref binders, body) => {
            let ranges = list(binders.iter().map(|binder| {
                let [from, to] = [binder.from, binder.to].map(|end| Piece::Expr(end, Binding::Sum));
                vec![Text(binder.name.text), Text(" in "), from, Text(".."), to]
            }));
            let (binding, start, end) = match quantifier {
                Quantifier::Forall | Quantifier::Exists => (Binding::Quantifier, " ", ""),
                _ => (Binding::Atom, "(", ")"),
            };
            let head = vec![Text(quantifier.word()), Text(start)];
            return (binding, [head, ranges, vec![Text(": "), any(body), Text(end)]].concat());
        }
    };
    (Binding::Atom, pieces)
}

fn prefix(op: Prefix, operand: ExprId) -> (Binding, Vec<Piece<'static>>) {
    let (word, interval) = match op {
        Prefix::Minus => return (Binding::Minus, vec![Text("-"), Piece::Expr(operand, Binding::Minus)]),
        Prefix::Not => ("not", None),
        Prefix::Always(interval) => ("always", interval),
        Prefix::Eventually(interval) => ("eventually", interval),
        Prefix::Historically(interval) => ("historically", interval),
        Prefix::Once(interval) => ("once", interval),
    };
    (Binding::Prefix, [operator(word, interval), vec![Piece::Expr(operand, Binding::Prefix)]].concat())
}

fn infix(op: Infix, left: ExprId, right: ExprId) -> (Binding, Vec<Piece<'static>>) {
    use Binding::*;
    // The expression's own binding, and the least for each side.
    let (word, [own, before, after]) = match op {
        Infix::Arithmetic(op @ (Binary::Add | Binary::Sub)) => (op.symbol(), [Sum, Sum, Product]),
        Infix::Arithmetic(Binary::Pow) => ("^", [Power, Atom, Minus]),
        Infix::Arithmetic(op) => (op.symbol(), [Product, Product, Minus]),
        Infix::Compare(op) => (op.symbol(), [Comparison, Sum, Sum]),
        Infix::Connect(op, _) => match op {
            Connective::Iff => ("<->", [Iff, Iff, Implies]),
            Connective::Implies => ("->", [Implies, Or, Implies]),
            Connective::Or => ("or", [Or, Or, And]),
            Connective::And => ("and", [And, And, Until]),
            Connective::Until => ("until", [Until, Prefix, Until]),
            Connective::Since => ("since", [Until, Prefix, Until]),
            Connective::Unless => ("unless", [Until, Prefix, Until]),
            Connective::Release => ("release", [Until, Prefix, Until]),
        },
    };
    let interval = if let Infix::Connect(_, interval) = op { interval } else { None };
    (
        own,
        [
            vec![Piece::Expr(left, before), Text(" ")],
            operator(word, interval),
            vec![Piece::Expr(right, after)],
        ]
        .concat(),
    )
}

/// An operator with its interval, in the form that `stl!` accepts too, and a space.
fn operator(word: &'static str, interval: Option<Interval>) -> Vec<Piece<'static>> {
    let end = |End { value, open }, mark| vec![Text(if open { mark } else { "" }), any(value)];
    let interval = interval.map_or_else(Vec::new, |Interval { low, high, .. }| {
        let high = high.map_or(vec![Text("inf")], |high| end(high, "<"));
        [vec![Text("[")], list([end(low, ">"), high]), vec![Text("]")]].concat()
    });
    [vec![Text(word)], interval, vec![Text(" ")]].concat()
}
