use skewmon_testkit::Connective::{And, Or};
use skewmon_testkit::Infix::{Release, Since, Unless, Until};
use skewmon_testkit::Prefix::{Always, Eventually, Historically, Once};
use skewmon_testkit::Verdict::{False, Inconclusive, True};
use skewmon_testkit::{Case, Flag, Formula, Function, Operator, Real, Relation, Row, Term, Window};

const ALL: Window = Window::ALL;

fn p(agent: usize) -> Formula {
    Formula::Signal(agent, Flag::P)
}

/// A trace on [0, 10). Each log is the first value of `p` and the times at which it flips.
fn case(skew: i64, logs: &[(bool, &[i64])], formula: Formula) -> Case {
    let log = |&(first, flips): &(bool, &[i64])| {
        let row = |(index, &time): (usize, &i64)| Row { time, p: first ^ (index % 2 == 1), ..Row::default() };
        [0].iter().chain(flips).enumerate().map(row).collect()
    };
    Case {
        logs: logs.iter().map(log).collect(),
        skew,
        start: 0,
        end: 10,
        reference: None,
        clocks: Vec::new(),
        formula,
        has_states: false,
        favour: None,
    }
}

/// `a[0].p` falls at `off` and `a[1].p` rises at `on`. One of them should always hold.
fn handover(skew: i64, off: i64, on: i64) -> Case {
    case(skew, &[(true, &[off]), (false, &[on])], p(0).connect(Or, p(1)).prefix(Always, ALL))
}

#[test]
fn an_overlap_of_one_skew_is_safe_and_a_shorter_one_is_not() {
    let verdicts = [3, 4, 5, 6, 7].map(|on| handover(2, 5, on).verdict());
    assert_eq!(verdicts, [True, Inconclusive, Inconclusive, Inconclusive, False]);
}

#[test]
fn events_can_swap_between_two_nanoseconds() {
    assert_eq!([0, 1].map(|skew| handover(skew, 5, 5).verdict()), [True, Inconclusive]);
}

#[test]
fn until_needs_no_left_operand_at_the_handover_but_since_does() {
    let holds = |formula: Formula| case(0, &[(true, &[5]), (false, &[5])], formula).as_logged();
    let at_seven = |formula: Formula| holds(formula.prefix(Eventually, Window::closed(7, 7)));
    assert!(holds(p(0).infix(Until, ALL, p(1))));
    assert!(!at_seven(p(1).infix(Since, ALL, p(0))));
    assert!(at_seven(p(1).connect(Or, p(0)).infix(Since, ALL, p(0))));
}

#[test]
fn until_needs_its_left_operand_before_the_window_too() {
    let formula = p(0).infix(Until, Window::closed(4, 6), p(1));
    assert!(!case(0, &[(true, &[1, 2]), (true, &[])], formula).as_logged());
}

#[test]
fn an_obligation_open_at_the_end_is_not_met() {
    let holds = |formula: Formula| case(0, &[(true, &[]), (false, &[])], formula).as_logged();
    assert!(!holds(p(0).infix(Until, ALL, p(1))));
    assert!(holds(p(0).infix(Unless, ALL, p(1))));
    assert!(holds(p(1).infix(Release, ALL, p(0))));
    assert!(!holds(p(0).prefix(Eventually, Window::closed(10, 12))));
    assert!(holds(p(1).prefix(Historically, Window::closed(1, 2))));
}

#[test]
fn an_open_bound_leaves_out_its_instant() {
    let holds = |window: Window| case(0, &[(false, &[3, 5])], p(0).prefix(Eventually, window)).as_logged();
    assert!(holds(Window::closed(0, 3)));
    assert!(!holds(Window { high_open: true, ..Window::closed(0, 3) }));
    assert!(holds(Window { low_open: true, ..Window::closed(4, 5) }));
    assert!(!holds(Window::closed(5, 9)));
}

#[test]
fn a_formula_that_holds_at_one_instant_is_seen() {
    let rise = p(0).connect(And, (!p(0)).prefix(Historically, Window { low_open: true, ..ALL }));
    let echo = |delay: i64| rise.clone().prefix(Once, Window::closed(delay, delay));
    let seen_at_five = |delay: i64| {
        case(0, &[(false, &[3])], echo(delay).prefix(Eventually, Window::closed(5, 5))).as_logged()
    };
    assert_eq!([1, 2, 3].map(seen_at_five), [false, true, false]);
}

#[test]
fn only_the_reference_agent_meets_a_deadline_exactly() {
    let free = case(2, &[(false, &[4])], p(0).prefix(Eventually, Window::closed(0, 4)));
    assert_eq!(free.verdict(), Inconclusive);
    assert_eq!(Case { reference: Some(0), ..free }.verdict(), True);
}

#[test]
fn no_event_crosses_the_start_or_the_end() {
    let formula = (!p(0)).connect(And, p(1).prefix(Eventually, ALL));
    assert_eq!(case(5, &[(false, &[1]), (false, &[9])], formula).verdict(), True);
}

#[test]
fn a_retiming_keeps_to_the_skew_and_the_order() {
    let case = handover(2, 5, 3);
    let allows = |off: i64, on: i64| case.allows(&[vec![0, off], vec![0, on]]);
    assert_eq!([allows(5, 3), allows(4, 2), allows(7, 3), allows(4, 4)], [true, true, false, false]);
    assert!(!case.allows(&[vec![1, 5], vec![0, 3]]));
    assert!(!Case { reference: Some(0), ..case }.allows(&[vec![0, 6], vec![0, 3]]));
}

#[test]
fn a_gap_is_placed_to_within_the_skew() {
    // The gap opens in (2, 4) and closes in (6, 8).
    let case = handover(1, 3, 7);
    let within = [(4, 4), (6, 9), (0, 3), (7, 9)].map(|(from, to)| case.must_fail_within(from, to));
    assert_eq!(within, [true, true, false, false]);
    assert!(!case.may_fail_outside(&[(5, 8), (2, 5)]));
    assert!(case.may_fail_outside(&[(2, 4), (5, 8)]));
    assert!(case.may_fail_outside(&[(2, 7)]));
}

#[test]
fn nan_passes_through_min_and_is_only_unequal() {
    let nan = Term::Number(-1.0).apply(Function::Sqrt).combine(Operator::Min, Term::Signal(0, Real::X));
    let holds = |relation: Relation| {
        case(0, &[(false, &[])], Formula::Compare(relation, nan.clone(), Term::Number(0.0))).as_logged()
    };
    assert_eq!([Relation::AtMost, Relation::Greater, Relation::Unequal].map(holds), [false, false, true]);
}

#[test]
fn the_spec_states_the_whole_question() {
    let low = Formula::Compare(Relation::Less, Term::Sum(2, Real::Y), Term::Number(-0.5));
    let formula = p(0).infix(Until, Window { low_open: true, ..Window::closed(1, 4) }, low);
    let expected = "skew 3ns;\nreference a[1];\nagent a[2] { x: real, y: real, p: bool, q: bool }\n\
        #[allow(non_copyless)]\n\
        property f = (a[0].p until[>1ns, 4ns] (sum(i in 0..2: a[i].y) < (-0.5)));\n";
    assert_eq!(Case { reference: Some(1), formula, ..handover(3, 1, 1) }.spec(), expected);
}
