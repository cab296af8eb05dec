//! Seeded damage to valid specs, and the round trip through the printer.

use fastrand::Rng;
use skewmon_compiler::analyse::analyse;
use skewmon_compiler::diagnostic::render;
use skewmon_compiler::emit;
use skewmon_compiler::plan::Plan;
use skewmon_compiler::spec::Spec;

use crate::{accepted, language_examples, manual};

/// Every operator beside every other that it could be confused with.
const OPERATORS: &str = "#![allow(warnings)] skew 1ms; reference e[1]; /** é */ param k = -(1 - 2);
    agent e[2] { /// Doc.\n v: real, #[allow(unused)] in: bool } def p = e[0].in; def q = e[1].in; def x = e[0].v;
    def g(i, t) = F(0, t] e[i % 2].v^2 > 1e1;
    property f = forall i in 0..2: g(i, 2s) U[>1, <2] sum(j in 0..i: r#e[j].v) < 0;
    property h = ((p -> q) -> (p <-> (q <-> p))) and ((exists i in 0..2: e[i].in) or (p or q)) && !(p W[1, inf) q);
    property m = H ((p S q) R (O[0, 1) (p and (q and p)))) -> (x - (k - x)) / (x * k) + (-x)^(x^k) >= (x^k)^-(-x);";

/// Enums, edges, events and the functions of states.
const STATES: &str = r#"#![allow(warnings)] skew 1ms; enum M { /// Doc.
    a = -3, b = "B \"2\"", until, .. } agent e[2] { m: M, v: real, #[column("x.y")] t: event, #[present] on: bool }
    property f = G (e[0].t -> F[0, 1] rise(e[0].m == M::a and e[1].m != prev(e[1].m)) or changed(e[1].v));
    property g = F (fall(count(i in 0..2: e[i].on) > 1) and max(i in 0..2: if(e[i].on, e[i].v % 2, pi)) < 3);
    property h = G (if(prev(e[0].on), M::until, e[0].m) == M::b <-> atan2(floor(e[0].v), hypot(e[1].v, 1)) > 0);"#;

const FRAGMENTS: &str = "( ) [ ] { } , ; : . .. # ! = == < <= > - + * / % ^ -> <-> and or not G F H O U S W R forall in \
    sum abs min sqrt true false inf 0 1 2 0.5 1e308 9223372036854775807 1ns 1e9s i x p agent def param property skew \
    reference bool real enum event :: \" rise prev changed count if pi self r# /* // /// □ é \n";

fn valid_specs() -> Vec<String> {
    let examples =
        manual::examples().into_iter().map(|(_, _, right)| right).filter(|text| !text.contains("000"));
    let mut language = language_examples();
    // The last example of the language is a swarm, which would only be slow.
    language.pop();
    examples.chain(language).chain([OPERATORS, STATES].repeat(8).into_iter().map(String::from)).collect()
}

/// Words, numbers and single other characters.
fn pieces(text: &str) -> Vec<&str> {
    let words = text
        .as_bytes()
        .chunk_by(|a, b| !b.is_ascii() || a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    words.map(|word| str::from_utf8(word).unwrap()).collect()
}

fn mutate(text: &str, random: &mut Rng) -> String {
    let (mut pieces, fragments) = (pieces(text), FRAGMENTS.split(' ').collect::<Vec<_>>());
    for _ in 0..random.usize(1..4) {
        let [at, other] = [(); 2].map(|()| random.usize(..pieces.len()));
        let fragment = fragments[random.usize(..fragments.len())];
        let is_number = |piece: &str| piece.starts_with(|c: char| c.is_ascii_digit());
        match random.u8(..6) {
            0 => pieces[at] = "",
            1 => pieces[at] = fragment,
            2 => drop(pieces.splice(at..at, [" ", fragment, " "])),
            3 => pieces.swap(at, other),
            4 => pieces[at..].iter_mut().take(random.usize(..12)).for_each(|piece| *piece = ""),
            // This one mostly keeps the spec valid, and so reaches the later stages.
            _ => pieces[at..].iter_mut().filter(|piece| is_number(piece)).take(1).for_each(|piece| {
                *piece = ["0", "1", "2", "7", "1e308"][other % 5];
            }),
        }
    }
    pieces.concat()
}

/// Everything in a spec but the texts of its properties.
fn meaning(spec: &Spec) -> String {
    let Spec { source: _, skew, reference, clocks, params, enums, groups, agents, properties, dag } = spec;
    let properties: Vec<_> =
        properties.iter().map(|property| (&property.name, &property.doc, property.root)).collect();
    format!(
        "{:?}",
        (skew, reference, clocks, params, enums, groups, agents, properties, dag.formulas(), dag.terms())
    )
}

fn printed(text: &str) -> String {
    skewmon_grammar::print(&skewmon_grammar::parse(text).0)
}

fn assert_round_trip(text: &str, spec: &Spec) {
    let again = printed(text);
    assert_eq!(meaning(&accepted(&again)), meaning(spec), "{text}\n{again}");
    assert_eq!(printed(&again), again);
}

#[test]
fn a_printed_spec_parses_to_the_same_dag() {
    valid_specs().iter().for_each(|text| assert_round_trip(text, &accepted(text)));
}

#[test]
fn the_printer_uses_the_main_spellings_and_drops_idle_brackets() {
    let expected = "property f = always[>0, <1s] (p or q) and (p -> q) until x - (y - 1) > 0;\n";
    assert_eq!(printed("property f=(G(0,1 s)((p||q)))&&(p implies q)U((x-(y-1))>0);"), expected);
}

/// Set `SKEWMON_MUTANTS` for a longer run.
#[test]
fn a_mutated_spec_is_explained_or_compiled_without_a_panic() {
    let count = std::env::var("SKEWMON_MUTANTS").map_or(3_000, |count| count.parse().unwrap());
    let (specs, mut compiled) = (valid_specs(), 0);
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let text = mutate(&specs[random.usize(..specs.len())], &mut random);
        let checked = std::panic::catch_unwind(|| {
            let analysis = analyse(&text);
            let report = render(&analysis.diagnostics, "f", &text, false);
            assert_eq!(analysis.spec.is_none(), report.contains("error["));
            for label in analysis.diagnostics.iter().flat_map(|diagnostic| &diagnostic.labels) {
                assert!(text.get(label.span.range()).is_some() && !label.message.is_empty(), "{label:?}");
            }
            let spec = analysis.spec?;
            assert!(
                spec.properties.iter().all(|property| !Plan::new(&spec, property).property.steps.is_empty())
            );
            syn::parse_file(&emit::source(&spec)).unwrap();
            assert_round_trip(&text, &spec);
            Some(())
        });
        compiled += u64::from(checked.unwrap_or_else(|_| panic!("seed {seed}:\n{text}")).is_some());
    }
    assert!(compiled > count / 20, "only {compiled} mutants were valid");
}
