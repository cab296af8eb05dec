//! Prints one property: as straight-line code for the approximation, and as a table for the rest.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use skewmon_runtime::{
    Atom, Bound, Column, Companion, Edge, Goal, Method, Part, Regrouped, Role, Step, StepId, Window,
};

use super::labels::{self, Scope};
use super::literals::{index, nanos};
use super::names::member;
use super::predicate::Catalogue;
use super::prose::docs;
use super::signals::Signals;
use crate::plan::{AtomNote, Plan};
use crate::spec::{Property, Spec};

/// An atom that shares its label with another is named after its agents, if they are no more than this.
const MOST_AGENTS_IN_A_NAME: usize = 3;

/// The path of the static that holds a property.
pub(super) fn path(property: &Property) -> TokenStream {
    let name = member(&property.name);
    quote!(compiled::property::#name::PLAN)
}

/// The module of one property.
pub(super) fn module(
    spec: &Spec,
    property: &Property,
    plan: &Plan,
    predicates: &mut Catalogue,
    signals: &mut Signals,
) -> TokenStream {
    let (steps, atoms) = (&plan.property.steps, atom_names(spec, &plan.property.atoms, &plan.notes));
    let mut variables = Scope::default();
    variables.name("at");
    let (mut names, mut lines) = (Vec::new(), Vec::new());
    // What follows the goals combines their verdicts, and is only in the table.
    let end_of_code = StepId(plan.property.formulas().len() + plan.property.goals().count());
    for (place, &step) in StepId::each(steps.iter()) {
        let Spelling { method, arguments, .. } = spelling(step, &atoms, spec, signals);
        let name = variables.name(&match step.atom() {
            Some((atom, value)) => format!("{}{}", if value { "" } else { "not_" }, atoms[atom]),
            None => variable(method).into(),
        });
        let (method, operands) = (format_ident!("{method}"), step.operands().map(|operand| &names[operand]));
        let call = quote!(at.#method(#(#arguments,)* #(#operands),*););
        if place < end_of_code {
            lines.push(if let Step::Goal(..) = step { call } else { quote!(let #name = #call) });
        }
        names.push(name);
    }

    let table = table(steps, &atoms, spec, signals);
    let leaves = leaves(spec, &plan.property.atoms, &plan.notes, &atoms, predicates, signals);
    let companions = plan.property.companions.iter().zip(&plan.companion_notes);
    let companions: Vec<_> =
        companions.map(|(own, notes)| companion(spec, plan, own, notes, predicates, signals)).collect();
    let (listed, list) = match index(companions.len()) {
        _ if companions.is_empty() => (quote!(), quote!([])),
        count => (
            quote! {
                /// The further formulas that it is judged by.
                static COMPANIONS: [Companion; #count] = [#(#companions),*];
            },
            quote!(COMPANIONS),
        ),
    };
    let (name, formula) = (member(&property.name), docs(&[], &format!("`{}`", property.text)));
    quote! {
        pub mod #name {
            use super::super::*;

            #formula
            fn evaluate(at: &mut Evaluator<'_>) {
                #(#lines)*
            }

            #leaves

            /// The same formula as a table, for the exact stages.
            pub static PLAN: Property = Property::compiled(#table, &ATOMS, evaluate, &#list);

            #listed
        }
    }
}

/// A companion, which shares the atoms of `plan` if it has the same.
fn companion(
    spec: &Spec,
    plan: &Plan,
    Companion { role, property }: &Companion,
    notes: &[AtomNote],
    predicates: &mut Catalogue,
    signals: &mut Signals,
) -> TokenStream {
    let role = match role {
        Role::Pending(favour) => quote!(Role::Pending(#favour)),
        Role::Tightened(open_end) => quote!(Role::Tightened(#open_end)),
        Role::Trigger(text) => quote!(Role::Trigger(Name::Borrowed(#text))),
    };
    let names = atom_names(spec, &property.atoms, notes);
    let table = table(&property.steps, &names, spec, signals);
    let value = quote!(Companion { role: #role, property: Property::table(#table, &ATOMS) });
    let edges = |atoms: &[Atom]| Vec::from_iter(atoms.iter().map(|atom| atom.edge));
    if notes == plan.notes && edges(&property.atoms) == edges(&plan.property.atoms) {
        return value;
    }
    let leaves = leaves(spec, &property.atoms, notes, &names, predicates, signals);
    quote!({ #leaves #value })
}

/// The steps as a slice.
fn table(steps: &[Step], atoms: &[Ident], spec: &Spec, signals: &mut Signals) -> TokenStream {
    let rows = steps.iter().map(|&step| {
        let Spelling { variant, fields, .. } = spelling(step, atoms, spec, signals);
        let (variant, operands) =
            (format_ident!("{variant}"), step.operands().map(|operand| index(operand.0)));
        quote!(Step::#variant(#(#fields,)* #(StepId(#operands)),*))
    });
    quote!(&[#(#rows),*])
}

/// A constant with each of `names`, and the static `ATOMS`.
fn leaves(
    spec: &Spec,
    atoms: &[Atom],
    notes: &[AtomNote],
    names: &[Ident],
    predicates: &mut Catalogue,
    signals: &mut Signals,
) -> TokenStream {
    let described = || atoms.iter().zip(notes);
    let docs = described()
        .map(|(atom, note)| docs(&[], &format!("`{}`. {:?}: {}.", note.text, atom.method, note.reason)));
    let definitions = described().map(|(atom, note)| definition(spec, atom, note, predicates, signals));
    let (places, count) = ((0..atoms.len()).map(index), index(atoms.len()));
    quote! {
        #(#docs const #names: AtomId = AtomId(#places);)*

        static ATOMS: [Atom; #count] = [#(#definitions),*];
    }
}

/// The constant of each atom.
fn atom_names(spec: &Spec, atoms: &[Atom], notes: &[AtomNote]) -> Vec<Ident> {
    let label = |(atom, note): (&Atom, _)| {
        labels::of_atom(spec, note, true) + if atom.edge == Some(Edge::Rise) { "_begins" } else { "" }
    };
    let labels: Vec<String> = atoms.iter().zip(notes).map(label).collect();
    let mut uses = HashMap::new();
    labels.iter().for_each(|label| *uses.entry(label).or_insert(0) += 1);
    let mut scope = Scope::default();
    let _ = ["atoms", "plan", "companions", "parts"].map(|name| scope.name(name));
    let named = labels.iter().zip(atoms).map(|(label, atom)| {
        let tells_agents = uses[label] > 1 && atom.agents.len() <= MOST_AGENTS_IN_A_NAME;
        let agents = atom.agents.iter().filter(|_| tells_agents);
        let agents: String = agents.map(|&agent| labels::word(&spec.agents[agent].name) + "_").collect();
        scope.constant(&(agents + label))
    });
    named.collect()
}

fn definition(
    spec: &Spec,
    atom: &Atom,
    note: &AtomNote,
    predicates: &mut Catalogue,
    signals: &mut Signals,
) -> TokenStream {
    let predicate = predicates.name(spec, atom, note);
    let agents: Vec<_> = atom.agents.iter().map(|&agent| signals.agent(spec, agent)).collect();
    let reals: Vec<_> = note.reals.iter().map(|&input| signals.signal(spec, input)).collect();
    let flags: Vec<_> = note.flags.iter().map(|&signal| signals.signal(spec, signal.into())).collect();
    if atom.method == Method::Local {
        let edge = atom.edge.into_iter().map(|edge| format_ident!("{}", format!("{edge:?}")));
        return quote!(Atom::local(#predicate, &[#(#agents),*], &[#(#reals),*], &[#(#flags),*]) #(.at(Edge::#edge))*);
    }
    let method = format_ident!("{}", format!("{:?}", atom.method));
    let path = |column: &Column| atom.reals.iter().position(|own| own == column).map(|place| &reals[place]);
    let regrouped = option(atom.regrouped.as_ref().map(|Regrouped { predicate, parts }| {
        let tables = &mut predicates.tables;
        let (predicate, count) = (tables.name(predicate.instructions()), index(parts.len()));
        let parts = parts.iter().map(|Part { reals, term, raises }| {
            let (reals, raises) = (reals.iter().map(path), option(raises.map(|raises| quote!(#raises))));
            let term = option(term.as_ref().map(|term| tables.name(term.instructions())));
            quote!(Part::table(&[#(#reals),*], #term, #raises))
        });
        quote!({
            static PARTS: [Part; #count] = [#(#parts),*];
            Regrouped::table(#predicate, &PARTS)
        })
    }));
    quote!(Atom::shared(#predicate, Method::#method, &[#(#agents),*], &[#(#reals),*], #regrouped))
}

/// What the result of a method is called.
fn variable(method: &str) -> &str {
    match method {
        "and" => "both",
        "or" => "either",
        "widen" => "widened",
        _ => method,
    }
}

/// How a step is written, less its operands: as a variant in the table, and as a call in the code.
struct Spelling {
    variant: &'static str,
    fields: Vec<TokenStream>,
    method: &'static str,
    arguments: Vec<TokenStream>,
}

fn spelling(step: Step, atoms: &[Ident], spec: &Spec, signals: &mut Signals) -> Spelling {
    let alike = |variant, method, arguments: Vec<TokenStream>| Spelling {
        variant,
        fields: arguments.clone(),
        method,
        arguments,
    };
    // The code has a method for each value, where the table has a field.
    let by_value =
        |variant, subject: TokenStream, value: bool, [if_so, if_not]: [&'static str; 2]| Spelling {
            variant,
            fields: vec![subject.clone(), quote!(#value)],
            method: if value { if_so } else { if_not },
            arguments: vec![subject],
        };
    let constant = |name: &Ident| quote!(#name);
    match step {
        Step::Constant(value) => alike("Constant", "constant", vec![quote!(#value)]),
        Step::Atom(atom, value) => by_value("Atom", constant(&atoms[atom]), value, ["holds", "fails"]),
        Step::Local(atom, value) => {
            by_value("Local", constant(&atoms[atom]), value, ["holds_on_own_clock", "fails_on_own_clock"])
        }
        Step::Widen(agent, _) => alike("Widen", "widen", vec![signals.agent(spec, agent)]),
        Step::During(within, inside) => by_value("During", window(within), inside, ["during", "outside"]),
        Step::And(..) => alike("And", "and", vec![]),
        Step::Or(..) => alike("Or", "or", vec![]),
        Step::Rise(..) => alike("Rise", "rise", vec![]),
        Step::NoRise(..) => alike("NoRise", "no_rise", vec![]),
        Step::Eventually(within, _) => alike("Eventually", "eventually", vec![window(within)]),
        Step::Always(within, _) => alike("Always", "always", vec![window(within)]),
        Step::Once(within, _) => alike("Once", "once", vec![window(within)]),
        Step::Historically(within, _) => alike("Historically", "historically", vec![window(within)]),
        Step::Until(within, ..) => alike("Until", "until", vec![window(within)]),
        Step::Release(within, ..) => alike("Release", "release", vec![window(within)]),
        Step::Since(within, ..) => alike("Since", "since", vec![window(within)]),
        Step::Trigger(within, ..) => alike("Trigger", "trigger", vec![window(within)]),
        Step::Goal(kind, _) => {
            let method = match kind {
                Goal::AtStart => "must_hold_at_start",
                Goal::Always(_) | Goal::Invariant(_) => "must_always_hold",
                Goal::Eventually(_) => "must_eventually_hold",
            };
            Spelling { variant: "Goal", fields: vec![goal(kind)], method, arguments: vec![] }
        }
    }
}

fn goal(goal: Goal) -> TokenStream {
    let (variant, horizon) = match goal {
        Goal::AtStart => return quote!(Goal::AtStart),
        Goal::Always(horizon) => (quote!(Always), horizon),
        Goal::Invariant(horizon) => (quote!(Invariant), horizon),
        Goal::Eventually(horizon) => (quote!(Eventually), horizon),
    };
    let horizon = option(horizon.map(nanos));
    quote!(Goal::#variant(#horizon))
}

fn window(window: Window) -> TokenStream {
    let bound = |bound: Bound| {
        let (kind, nanos) = (if bound.open { quote!(open) } else { quote!(closed) }, nanos(bound.nanos));
        quote!(Bound::#kind(#nanos))
    };
    match window {
        Window::ALL => quote!(Window::ALL),
        Window { low, high: Some(high) } if !low.open && !high.open => {
            let (low, high) = (nanos(low.nanos), nanos(high.nanos));
            quote!(Window::closed(#low, #high))
        }
        Window { low, high } => {
            let (low, high) = (bound(low), option(high.map(bound)));
            quote!(Window::new(#low, #high))
        }
    }
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}
