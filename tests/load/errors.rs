//! Bad specs, bad logs and misuse.

use skewmon::load::{Columns, Error, LogErrorKind, Mention, Monitor, NameKind, Position, Source, Spec};

use crate::{SPEC, logs, monitor, sources};

#[test]
fn an_error_in_a_spec_has_its_code_and_its_place() {
    let error = Spec::new(&SPEC.replace("a.level", "a.levle")).unwrap_err();
    assert!(error.to_string().contains("<spec>:6:29"), "{error}");
    let Error::Spec(diagnostics) = error else { panic!("{error}") };
    let found: Vec<_> =
        diagnostics.iter().map(|one| (one.is_error(), one.code(), one.line_and_column())).collect();
    assert_eq!(found, [(true, "unknown_name", Some((6, 29)))]);
}

#[test]
fn a_spec_keeps_its_warnings() {
    let spec = Spec::new(&format!("{SPEC}param spare = 2;")).unwrap();
    let found: Vec<_> = spec.warnings().iter().map(|one| (one.is_error(), one.code())).collect();
    assert_eq!(found, [(false, "unused")]);
}

#[test]
fn a_missing_file_is_named() {
    let error = Spec::from_file("no/such.stl").unwrap_err();
    assert!(matches!(error, Error::UnreadableSpec(_)));
    assert_eq!(error.to_string(), "no/such.stl: no such file or folder");
}

#[test]
fn an_error_in_a_log_has_its_kind_its_place_and_each_front_ends_way_out() {
    let b = Columns::new("b").seconds("time", [1.0, 0.5]).bools("on", [true, false]);
    let [a, _] = sources();
    let error = monitor().read(&[a, Source::columns(b)]).unwrap_err();
    assert!(error.to_string().contains("pass `ReadOptions::sort`;"), "{error}");
    let as_keyword = |mention: Mention| match mention {
        Mention::Reading(setting) => format!("{}=", setting.setting().name()),
        other => other.to_string(),
    };
    assert!(error.worded(as_keyword).contains("pass sort=;"));
    let Error::Log(error) = error else { panic!("{error}") };
    let place = (error.place().file(), error.place().position());
    assert_eq!((error.kind(), place), (LogErrorKind::TimeGoesBack, (Some("b"), Some(Position::Row(2)))));
}

#[test]
fn wrong_settings_are_refused_and_change_nothing() {
    let mut monitor = monitor();
    let error = monitor.select(["covered", "filed"]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`Monitor::select`: the spec has no property `filed`\n  help: did you mean `filled`?"
    );
    assert!(matches!(monitor.select([""; 0]), Err(Error::NothingSelected)));
    assert!(matches!(monitor.set_param("flor", 1.0), Err(Error::UnknownName { kind: NameKind::Param, .. })));
    assert!(matches!(monitor.set_param("floor", f64::NAN), Err(Error::NotANumber { .. })));
    assert_eq!((monitor.properties().len(), Vec::from_iter(monitor.params())), (2, vec![("floor", 1.0)]));
}

#[test]
fn a_check_needs_a_skew_and_a_tolerance_does_not() {
    let mut monitor = monitor();
    monitor.options.skew = None;
    assert!(matches!(monitor.check(&logs(&monitor)), Err(Error::Monitor(skewmon::Error::MissingSkew))));
    assert!(matches!(monitor.stream(), Err(Error::Monitor(skewmon::Error::MissingSkew))));
    let tolerances = monitor.tolerance(&logs(&monitor)).unwrap();
    assert_eq!(tolerances.tolerance("covered").unwrap().skew(), Some(crate::millis(100)));
}

#[test]
fn logs_of_another_spec_are_refused() {
    let other = Monitor::new(&Spec::new("skew 0; agent c { x: real } property p = always c.x > 0;").unwrap());
    let logs = logs(&monitor());
    for error in [other.check(&logs).err(), other.tolerance(&logs).err(), other.explain(Some(&logs)).err()] {
        assert!(matches!(error, Some(Error::ForeignLogs)), "{error:?}");
    }
}

#[test]
fn logs_for_fewer_properties_are_refused() {
    let mut monitor = monitor();
    monitor.select(["covered"]).unwrap();
    let (a, [_, b]) = (Columns::new("a").seconds("time", [0.0]).bools("on", [true]), sources());
    let without_level = [Source::columns(a), b];
    let logs = monitor.read(&without_level).unwrap();
    let error = monitor.check(&logs).unwrap().outcome("filled").unwrap_err();
    assert!(matches!(error, Error::UnknownName { kind: NameKind::SelectedProperty, .. }));

    monitor.select(["filled", "covered"]).unwrap();
    assert!(matches!(monitor.check(&logs), Err(Error::NotReadFor { property, .. }) if property == "filled"));
    let again = monitor.read(&without_level);
    assert!(matches!(again, Err(Error::Log(error)) if error.kind() == LogErrorKind::MissingColumn));
}
