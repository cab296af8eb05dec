// Each independent mistake is underlined in this file, and the uses of the module add nothing.
skewmon::stl! {
    mod plant {
        agent tank[2] { level: real }
        def next(i) = tank[i + 1].level;
        property misspelt = always (tank[0].levle > 1);
        property beyond = forall i in 0..2: always (next(i) > 1);
        property habits = eventually[0:5] (1 < tank[0].level < 2 => tank[1].level = 0);
        property unfinished = always tank[0].level
    }
}

fn main() {
    let _ = plant::Monitor::default().beyond(&plant::Trace::new());
}
