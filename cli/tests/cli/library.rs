//! The command line and the library give the same outputs.

use std::time::Duration;

use skewmon::load::{Monitor, Source, Spec};

use crate::{Folder, finish};

#[test]
fn the_library_writes_what_the_commands_print() {
    let folder = Folder::new();
    let [spec, logs] = ["spec.stl", "logs"].map(|name| folder.0.path().join(name));
    let printed = |arguments| finish(folder.command(arguments).args([&spec, &logs]), "").out;

    let mut monitor = Monitor::new(&Spec::from_file(&spec).unwrap());
    monitor.options.skew = Some(Duration::from_millis(200));
    let read = monitor.read(&[Source::folder(&logs)]).unwrap();
    let (results, tolerances) = (monitor.check(&read).unwrap(), monitor.tolerance(&read).unwrap());
    for (arguments, written) in [
        ("check --skew 200ms", results.to_string()),
        ("check --skew 200ms --format json", results.to_json() + "\n"),
        ("check --skew 200ms --format junit", results.to_junit()),
        ("tolerance", tolerances.to_string()),
        ("tolerance --format json", tolerances.to_json() + "\n"),
        ("explain --skew 200ms", monitor.explain(Some(&read)).unwrap()),
    ] {
        assert_eq!(printed(arguments), written.replace('\\', "/"));
    }
}
