//! `stl!` as an application uses it.
#![deny(deprecated)]

mod application;
mod names;

use std::time::Duration;

use skewmon::{Verdict, stl};

stl! {
    /// A spec with every token that Rust might read differently.
    #[allow(clippy::all)]
    pub(crate) mod inline {
        //! An inner comment.
        #![deny(non_copyless)]
        skew 0;
        /** A block
            comment. */
        agent node[2] {
            /// A Rust keyword, with "quotes" and a \.
            #[column("/{agent}/pose.\"type\"")]
            r#type: real,
            #[present]
            F: bool,
        }
        property soon = forall i in 0..2: eventually[>0.5s, <1] node[i].r#type<-1e-3;
        property late = eventually[0, <0.5s] node[0].F;
        property same = always (node[0].F<->(node[1].F->node[1].type < -1));
    }

    mod from_file = "tests/stl/tokens.stl";

    #[cfg(any())]
    mod switched_off { not a spec }
}

macro_rules! threshold {
    ($(#[$attribute:meta])* $name:ident, $kind:ty, $limit:expr) => {
        stl! {
            mod $name {
                skew 1ms;
                agent a { x: $kind }
                agent b { p: bool }
                $(#[$attribute])*
                property below = x < $limit * 2 until (p and x > 0);
                #[allow(unused)]
                param limit = $limit * 2;
            }
        }
    };
}

threshold!(
    /// Passed on.
    #[allow(non_copyless)]
    wrapped,
    real,
    1 + 2
);

macro_rules! verdicts {
    ($module:ident) => {{
        let mut trace = $module::Trace::new();
        for log in &mut trace.node {
            for (millis, value, flag) in
                [(0, 0.0, false), (500, 0.0, true), (750, -0.002, true), (2_000, 0.0, true)]
            {
                log.push(Duration::from_millis(millis), $module::Node { r#type: value, F: flag }).unwrap();
            }
        }
        let monitor = $module::Monitor::default();
        [monitor.soon(&trace), monitor.late(&trace), monitor.same(&trace)]
            .map(|outcome| outcome.unwrap().verdict())
    }};
}

#[test]
fn an_inline_spec_means_what_its_file_does() {
    assert_eq!(verdicts!(inline), [Verdict::True, Verdict::False, Verdict::False]);
    assert_eq!(verdicts!(from_file), [Verdict::True, Verdict::False, Verdict::False]);
}

#[test]
fn a_fragment_from_another_macro_stays_together() {
    assert_eq!(wrapped::Monitor::default().params.limit, 6.0);
}
