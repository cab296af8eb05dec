use skewmon_testkit::{Case, Retiming, Shape, Verdict};

/// The verdict by a second method. With every constant a whole number, only the whole parts of the
/// true times and the order of their fractions matter, so n events need n + 1 fractions.
fn verdict_on_a_grid(case: &Case) -> Verdict {
    let events: Vec<(usize, usize)> =
        (0..case.logs.len()).flat_map(|agent| case.movable(agent).map(move |row| (agent, row))).collect();
    let fine = case.magnified(events.len() as i64 + 1);
    let mut seen = [false; 2];
    visit(&fine, &events, &mut fine.logged_times(), &mut seen);
    match seen {
        [true, true] => Verdict::Inconclusive,
        [false, true] => Verdict::True,
        [true, false] => Verdict::False,
        [false, false] => panic!("no retiming of {case}"),
    }
}

fn visit(case: &Case, events: &[(usize, usize)], times: &mut Retiming, seen: &mut [bool; 2]) {
    let Some((&(agent, row), rest)) = events.split_first() else {
        if *seen != [true, true] && case.allows(times) {
            seen[usize::from(case.holds_under(times))] = true;
        }
        return;
    };
    let logged = case.logs[agent][row].time;
    let reach = case.clocks.get(agent).map_or(case.skew, |clock| clock.error);
    for time in logged - reach..=logged + reach {
        times[agent][row] = time;
        visit(case, rest, times, seen);
    }
}

#[test]
fn the_verdict_is_that_of_trying_every_point_of_a_fine_grid() {
    let shape = Shape { events: 1..=3, skew: 1..=2, units: &[1], ..Shape::default() };
    for seed in 0..300 {
        let case = Case::random(seed, &shape);
        assert_eq!(case.verdict(), verdict_on_a_grid(&case), "seed {seed}\n{case}");
    }
}

#[test]
fn so_is_the_verdict_under_clocks() {
    let (drifts, units) = (&[None, Some(0), Some(500_000)], &[2]);
    let shape = Shape { agents: 1..=2, events: 1..=2, clocks: true, drifts, units, ..Shape::default() };
    // Times are even, so that half of each distance is whole too.
    let cases =
        (0..).map(|seed| Case::random(seed, &Shape { states: seed % 2 == 0, skew: 1..=1, ..shape.clone() }));
    for case in cases.filter(|case| case.logs.concat().len() <= 3).take(200) {
        assert_eq!(case.verdict(), verdict_on_a_grid(&case), "{case}");
    }
}

#[test]
fn random_retimings_are_allowed() {
    for seed in 0..100 {
        let case = Case::random(seed, &Shape { skew: 0..=3, clocks: seed % 2 == 1, ..Shape::long() });
        assert!(case.allows(&case.random_retiming(seed)), "seed {seed}\n{case}");
    }
}

#[test]
fn no_sampled_retiming_contradicts_a_verdict() {
    for seed in 0..700 {
        let case = Case::random(seed, &Shape { non_finite: true, clocks: seed >= 500, ..Shape::default() });
        let verdict = case.verdict();
        let contradicts = |holds: bool| verdict == if holds { Verdict::False } else { Verdict::True };
        assert!(!case.sampled_outcomes(seed, 20).any(contradicts), "seed {seed}\n{case}");
    }
}

#[test]
fn each_verdict_makes_up_a_tenth_of_the_random_cases_or_more() {
    for shape in [
        Shape::default(),
        Shape::untimed(),
        Shape { always: true, ..Shape::default() },
        Shape { clocks: true, ..Shape::default() },
    ] {
        let verdicts: Vec<Verdict> = (0..400).map(|seed| Case::random(seed, &shape).verdict()).collect();
        for wanted in [Verdict::True, Verdict::False, Verdict::Inconclusive] {
            let count = verdicts.iter().filter(|&&verdict| verdict == wanted).count();
            assert!(count >= 40, "{count} are {wanted} in {shape:?}");
        }
    }
}

#[test]
fn failures_over_the_whole_trace_match_the_verdict() {
    for seed in 0..200 {
        let case = Case::random(seed, &Shape { always: true, ..Shape::default() });
        let found = (case.may_fail_outside(&[]), case.must_fail_within(case.start, case.end));
        let verdict = case.verdict();
        assert_eq!(found, (verdict != Verdict::True, verdict == Verdict::False), "seed {seed}\n{case}");
    }
}
