// A lint is a warning, unless the spec denies it.
skewmon::stl! {
    mod warned {
        skew 100ms;
        agent a { p: bool, spare: real }
        agent b { q: bool }
        property soon = always (p -> eventually[0, 50ms] q);
    }

    mod denied {
        #![deny(first_instant_only)]
        agent a { p: bool }
        property on = p;
    }
}

fn main() {}
