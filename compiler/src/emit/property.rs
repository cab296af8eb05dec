//! Prints one property: as straight-line code for the approximation, and as a table for the rest.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use skewmon_runtime::{Bound, Goal, Method, Step, Window};

use super::predicate::Catalogue;
use super::{docs, index, nanos};
use crate::plan::Plan;
use crate::spec::{Property, Spec};

/// The static that holds a property. The number keeps names apart that differ only in case. No
/// variable may have a static's name, and those of variables end in a number.
pub(super) fn constant_name(property: &Property, place: usize) -> Ident {
    format_ident!("{}_{place}_PLAN", property.name.to_uppercase())
}

pub(super) fn module(
    property: &Property,
    place: usize,
    plan: &Plan,
    spec: &Spec,
    predicates: &mut Catalogue,
) -> TokenStream {
    let (steps, constant) = (&plan.property.steps, constant_name(property, place));
    let (function, atoms_name) =
        (format_ident!("{}_{place}_code", property.name), format_ident!("{constant}_ATOMS"));
    let names: Vec<Ident> =
        steps.iter().enumerate().map(|(place, &step)| step_name(spec, plan, place, step)).collect();
    let goals = plan.property.first_goal() + plan.property.goals().count();
    let lines = steps[..goals].iter().zip(&names).map(|(&step, name)| {
        let operands = step.operands().map(|operand| &names[operand]);
        if let Step::Goal(..) = step {
            return quote!(frame.goal(#(#operands)*););
        }
        let (operator, settings) = parts(step);
        let method = format_ident!("{}", operator.to_lowercase());
        quote!(let #name = frame.#method(#(#settings,)* #(#operands),*);)
    });
    let table = steps.iter().map(|&step| {
        let (operator, settings) = parts(step);
        let (variant, operands) = (format_ident!("{operator}"), step.operands().map(index));
        quote!(Step::#variant(#(#settings,)* #(#operands),*))
    });
    let atoms = plan.property.atoms.iter().zip(&plan.notes).map(|(atom, note)| {
        let predicate = predicates.name(spec, atom, note);
        let [agents, owners, reals, flags] =
            [&atom.agents, &atom.owners, &atom.reals, &atom.flags].map(|places| {
                let places = places.iter().copied().map(index);
                quote!(&[#(#places),*])
            });
        let method = format_ident!("{}", format!("{:?}", atom.method));
        match atom.method {
            Method::Local => quote!(Atom::local(#predicate, #agents, #reals, #flags)),
            _ => quote!(Atom::shared(#predicate, Method::#method, #agents, #owners, #reals)),
        }
    });
    let (docs, atom_count) = (docs(&[], &format!("`{}`", property.text)), index(plan.notes.len()));
    quote! {
        #docs
        fn #function(frame: &mut Frame<'_>) {
            #(#lines)*
        }

        static #atoms_name: [Atom; #atom_count] = [#(#atoms),*];
        pub(super) static #constant: Property = Property::compiled(&[#(#table),*], &#atoms_name, #function);
    }
}

/// A name that says what the step is: `not_a_p_0`, `eventually_2`.
fn step_name(spec: &Spec, plan: &Plan, place: usize, step: Step) -> Ident {
    let what = match step {
        Step::Atom(atom, value) | Step::Local(atom, value) => {
            let note = &plan.notes[atom];
            let subject = match (&note.reals[..], &note.flags[..]) {
                ([signal], []) | ([], [signal]) => {
                    spec.signal_name(*signal).replace(['[', ']'], "").replace('.', "_")
                }
                _ => "predicate".into(),
            };
            if value { subject } else { format!("not_{subject}") }
        }
        _ => parts(step).0.to_lowercase(),
    };
    format_ident!("{what}_{place}")
}

/// The name of a step's operator, and its arguments other than operands.
fn parts(step: Step) -> (&'static str, Vec<TokenStream>) {
    let number = |value: usize| quote::ToTokens::into_token_stream(index(value));
    match step {
        Step::Constant(value) => ("Constant", vec![quote!(#value)]),
        Step::Atom(atom, value) => ("Atom", vec![number(atom), quote!(#value)]),
        Step::Local(atom, value) => ("Local", vec![number(atom), quote!(#value)]),
        Step::Widen(agent, _) => ("Widen", vec![number(agent)]),
        Step::During(within, inside) => ("During", vec![window(within), quote!(#inside)]),
        Step::And(..) => ("And", vec![]),
        Step::Or(..) => ("Or", vec![]),
        Step::Eventually(within, _) => ("Eventually", vec![window(within)]),
        Step::Always(within, _) => ("Always", vec![window(within)]),
        Step::Once(within, _) => ("Once", vec![window(within)]),
        Step::Historically(within, _) => ("Historically", vec![window(within)]),
        Step::Until(within, ..) => ("Until", vec![window(within)]),
        Step::Release(within, ..) => ("Release", vec![window(within)]),
        Step::Since(within, ..) => ("Since", vec![window(within)]),
        Step::Trigger(within, ..) => ("Trigger", vec![window(within)]),
        Step::Goal(kind, _) => ("Goal", vec![goal(kind)]),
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
