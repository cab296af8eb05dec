// Mistakes around the spec, and in the spec as a whole.
skewmon::stl! { agent a { p: bool } }
skewmon::stl! { mod empty {} }
skewmon::stl! { mod absent = "absent.stl"; }
skewmon::stl! { mod clash { agent pump { p: bool } agent Pump { q: bool } property default = always (p or q); } }

fn main() {}
