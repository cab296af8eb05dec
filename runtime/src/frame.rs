//! The calls that a compiled formula makes, one for each operator.
//!
//! The formula's code runs once for each block of time and makes the same calls each time. The
//! `n`th call finds its kernel's state in the `n`th slot.

use alloc::vec::Vec;

use crate::atoms::Pass;
use crate::atoms::local::Local;
use crate::atoms::shared::Shared;
use crate::claims::join::{self, Join};
use crate::claims::mark::{self, FAR};
use crate::claims::slide::{Blur, Slide, Tense};
use crate::claims::{Claims, union};
use crate::lane::Lane;
use crate::view::{Regions, View};
use crate::{Atom, Bound, Method, Property, Scene, Step, Window};

/// The result of an operator, for the block at hand.
#[derive(Clone, Copy, Debug)]
pub struct Node(usize);

/// One kernel's state and output.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub output: Claims,
    kernel: Kernel,
    inputs: [Option<usize>; 2],
    /// The first claim of each input that is still needed.
    pub cursors: [usize; 2],
    /// How many claims of the output every reader has passed, while those are being dropped.
    pub passed: usize,
}

impl Slot {
    /// Each slot that this one reads, with its cursor there.
    pub fn readings(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.inputs.into_iter().flatten().zip(self.cursors)
    }
}

#[derive(Clone, Debug)]
enum Kernel {
    Stateless,
    Local(Local),
    Shared(Shared),
    Blur(Blur),
    Slide(Slide),
    Join(Join),
}

/// One pass of a formula over one block of time.
pub struct Frame<'a> {
    lane: &'a mut Lane,
    scene: &'a Scene<'a>,
    atoms: &'a [Atom],
    next: usize,
}

impl<'a> Frame<'a> {
    #[inline]
    pub(crate) fn run(lane: &'a mut Lane, property: &'a Property, scene: &'a Scene<'a>) {
        let mut frame = Self { lane, scene, atoms: &property.atoms, next: 0 };
        match property.code {
            Some(code) => code(&mut frame),
            None => frame.walk(&property.steps),
        }
    }

    fn walk(&mut self, steps: &[Step]) {
        let mut nodes = core::mem::take(&mut self.lane.nodes);
        nodes.clear();
        let mut steps = steps.iter().peekable();
        while let Some(&step) = steps.next() {
            nodes.push(match step {
                Step::Constant(value) => self.constant(value),
                Step::Atom(atom, value) => self.atom(atom, value),
                Step::Local(atom, value) => self.local(atom, value),
                Step::Widen(agent, a) => self.widen(agent, nodes[a]),
                Step::During(window, inside) => self.during(window, inside),
                Step::And(a, b) => self.and(nodes[a], nodes[b]),
                Step::Or(a, b) => self.or(nodes[a], nodes[b]),
                Step::Eventually(window, a) => self.eventually(window, nodes[a]),
                Step::Always(window, a) => self.always(window, nodes[a]),
                Step::Once(window, a) => self.once(window, nodes[a]),
                Step::Historically(window, a) => self.historically(window, nodes[a]),
                Step::Until(window, a, b) => self.until(window, nodes[a], nodes[b]),
                Step::Release(window, a, b) => self.release(window, nodes[a], nodes[b]),
                Step::Since(window, a, b) => self.since(window, nodes[a], nodes[b]),
                Step::Trigger(window, a, b) => self.trigger(window, nodes[a], nodes[b]),
                Step::Goal(_, a) => {
                    self.goal(nodes[a]);
                    match steps.peek() {
                        Some(Step::Goal(..)) => continue,
                        _ => break,
                    }
                }
            });
        }
        self.lane.nodes = nodes;
    }

    /// [`Step::Constant`]
    pub fn constant(&mut self, value: bool) -> Node {
        let holds = value != self.lane.negated;
        self.fixed(|claims| claims.list.extend(holds.then_some(crate::claims::Claim { from: 0, to: FAR })))
    }

    /// [`Step::During`]
    pub fn during(&mut self, window: Window, inside: bool) -> Node {
        let (inside, regions) = (inside != self.lane.negated, self.lane.view.true_instants());
        // A stretch that begins, or ends, at a bound of the window and includes that instant or not.
        let loose = |bound: Bound| regions != Regions::NONE && bound.nanos > 0;
        let from = |bound: Bound, included: bool| match loose(bound) {
            true => regions.close(mark::at(bound.nanos)),
            false => mark::at(bound.nanos) + i64::from(!included),
        };
        let to = |bound: Bound, included: bool| match loose(bound) {
            true => regions.open(mark::at(bound.nanos)),
            false => mark::at(bound.nanos) + i64::from(included),
        };
        let Window { low, high } = window;
        self.fixed(|claims| {
            if inside {
                return claims.push(from(low, !low.open), high.map_or(FAR, |high| to(high, !high.open)));
            }
            if !window.includes_now() {
                claims.push(0, to(low, low.open));
            }
            if let Some(high) = high {
                claims.push(from(high, high.open), FAR);
            }
        })
    }

    /// [`Step::Atom`]
    pub fn atom(&mut self, atom: usize, value: bool) -> Node {
        let (atom, value) = (&self.atoms[atom], value != self.lane.negated);
        match atom.method {
            Method::Local => self.one_agent(atom, value, |view| view.regions(atom.agents[0])),
            _ => self.several_agents(atom, value),
        }
    }

    /// [`Step::Local`]
    pub fn local(&mut self, atom: usize, value: bool) -> Node {
        self.one_agent(&self.atoms[atom], value != self.lane.negated, |_| Regions::NONE)
    }

    /// [`Step::Widen`]
    pub fn widen(&mut self, agent: usize, operand: Node) -> Node {
        self.blur(operand, |lane| lane.view.blur_from_clock(agent))
    }

    /// [`Step::And`]
    pub fn and(&mut self, left: Node, right: Node) -> Node {
        if self.lane.negated { self.union(left, right) } else { self.intersection(left, right) }
    }

    /// [`Step::Or`]
    pub fn or(&mut self, left: Node, right: Node) -> Node {
        if self.lane.negated { self.intersection(left, right) } else { self.union(left, right) }
    }

    /// [`Step::Eventually`]
    pub fn eventually(&mut self, window: Window, operand: Node) -> Node {
        self.quantified(Tense::Future, self.lane.negated, window, operand)
    }

    /// [`Step::Always`]
    pub fn always(&mut self, window: Window, operand: Node) -> Node {
        self.quantified(Tense::Future, !self.lane.negated, window, operand)
    }

    /// [`Step::Once`]
    pub fn once(&mut self, window: Window, operand: Node) -> Node {
        self.quantified(Tense::Past, self.lane.negated, window, operand)
    }

    /// [`Step::Historically`]
    pub fn historically(&mut self, window: Window, operand: Node) -> Node {
        self.quantified(Tense::Past, !self.lane.negated, window, operand)
    }

    /// [`Step::Until`]
    pub fn until(&mut self, window: Window, left: Node, right: Node) -> Node {
        self.binary(Tense::Future, self.lane.negated, window, left, right)
    }

    /// [`Step::Release`]
    pub fn release(&mut self, window: Window, left: Node, right: Node) -> Node {
        self.binary(Tense::Future, !self.lane.negated, window, left, right)
    }

    /// [`Step::Since`]
    pub fn since(&mut self, window: Window, left: Node, right: Node) -> Node {
        self.binary(Tense::Past, self.lane.negated, window, left, right)
    }

    /// [`Step::Trigger`]
    pub fn trigger(&mut self, window: Window, left: Node, right: Node) -> Node {
        self.binary(Tense::Past, !self.lane.negated, window, left, right)
    }

    /// [`Step::Goal`]
    pub fn goal(&mut self, formula: Node) {
        let is_new = self.next == self.lane.slots.len();
        let node = self.blur(formula, |lane| lane.view.blur_to_true_time());
        if is_new {
            self.lane.goals.push(node.0);
        }
    }

    /// Takes the next slot, which the first pass creates.
    #[inline(always)]
    fn slot(&mut self, inputs: [Option<Node>; 2], kernel: impl FnOnce(&mut Self) -> Kernel) -> Node {
        if self.next == self.lane.slots.len() {
            core::hint::cold_path();
            let (kernel, inputs) = (kernel(self), inputs.map(|input| input.map(|node| node.0)));
            let output = Claims { list: Vec::with_capacity(24), frontier: 0 };
            self.lane.slots.push(Slot { output, kernel, inputs, cursors: [0; 2], passed: 0 });
        }
        self.next += 1;
        Node(self.next - 1)
    }

    /// A slot, and the ones before it for reading.
    #[inline(always)]
    fn split(&mut self, node: Node) -> (&[Slot], &mut Slot) {
        let (earlier, rest) = self.lane.slots.split_at_mut(node.0);
        (earlier, &mut rest[0])
    }

    /// A leaf whose claims are all known from the start.
    fn fixed(&mut self, fill: impl FnOnce(&mut Claims)) -> Node {
        let node = self.slot([None; 2], |_| Kernel::Stateless);
        let output = &mut self.lane.slots[node.0].output;
        if output.frontier == 0 {
            fill(output);
        }
        output.frontier = self.lane.stop.mark;
        node
    }

    #[inline(always)]
    fn one_agent(&mut self, atom: &Atom, value: bool, regions: impl FnOnce(&View) -> Regions) -> Node {
        let node = self.slot([None; 2], |frame| Kernel::Local(Local::new(value, regions(&frame.lane.view))));
        let Lane { slots, view, progress, stop, resumed_at, registers, .. } = &mut *self.lane;
        if let Slot { kernel: Kernel::Local(local), output, .. } = &mut slots[node.0] {
            local.advance(
                atom,
                Pass { scene: self.scene, view, progress, stop: *stop, resumed_at: *resumed_at },
                registers,
                output,
            );
        }
        node
    }

    #[inline(never)]
    fn several_agents(&mut self, atom: &Atom, value: bool) -> Node {
        let node =
            self.slot([None; 2], |frame| Kernel::Shared(Shared::new(atom, value, frame.scene.predicates)));
        let Lane { slots, view, progress, stop, resumed_at, workspace, registers, .. } = &mut *self.lane;
        if let (Slot { kernel: Kernel::Shared(shared), output, .. }, Some(workspace)) =
            (&mut slots[node.0], workspace)
        {
            let pass = Pass { scene: self.scene, view, progress, stop: *stop, resumed_at: *resumed_at };
            shared.advance(atom, pass, workspace, registers, output);
        }
        node
    }

    #[inline(always)]
    fn blur(&mut self, operand: Node, blur: impl FnOnce(&Lane) -> Blur) -> Node {
        let (node, stop) =
            (self.slot([Some(operand), None], |frame| Kernel::Blur(blur(frame.lane))), self.lane.stop);
        if let (earlier, Slot { kernel: Kernel::Blur(blur), cursors, output, .. }) = self.split(node) {
            blur.advance(&earlier[operand.0].output, &mut cursors[0], output, stop);
        }
        node
    }

    fn union(&mut self, left: Node, right: Node) -> Node {
        let node = self.slot([Some(left), Some(right)], |_| Kernel::Stateless);
        let (earlier, slot) = self.split(node);
        union::advance(
            [&earlier[left.0].output, &earlier[right.0].output],
            &mut slot.cursors,
            &mut slot.output,
        );
        node
    }

    fn intersection(&mut self, left: Node, right: Node) -> Node {
        let node = self.slot([Some(left), Some(right)], |_| Kernel::Stateless);
        let (earlier, slot) = self.split(node);
        join::and([&earlier[left.0].output, &earlier[right.0].output], &mut slot.cursors, &mut slot.output);
        node
    }

    #[inline(always)]
    fn slide(&mut self, operand: Node, slide: impl FnOnce(i64) -> Slide) -> Node {
        let node = self.slot([Some(operand), None], |frame| Kernel::Slide(slide(frame.lane.view.slack)));
        let stop = self.lane.stop;
        if let (earlier, Slot { kernel: Kernel::Slide(slide), cursors, output, .. }) = self.split(node) {
            slide.advance(&earlier[operand.0].output, &mut cursors[0], output, stop);
        }
        node
    }

    fn quantified(&mut self, tense: Tense, every: bool, window: Window, operand: Node) -> Node {
        self.slide(operand, |slack| {
            if every { Slide::every(tense, window, slack) } else { Slide::some(tense, window, slack) }
        })
    }

    /// `until` or `since`, or with `dual` their duals, as the union of the ways they can hold.
    fn binary(&mut self, tense: Tense, dual: bool, window: Window, left: Node, right: Node) -> Node {
        let kernel = |frame: &mut Self| Kernel::Join(Join::new(tense, dual, window, frame.lane.view.slack));
        let (joined, stop) = (self.slot([Some(left), Some(right)], kernel), self.lane.stop);
        if let (earlier, Slot { kernel: Kernel::Join(join), cursors, output, .. }) = self.split(joined) {
            join.advance([&earlier[left.0].output, &earlier[right.0].output], cursors, output, stop);
        }
        if !dual {
            return if window.includes_now() { self.union(joined, right) } else { joined };
        }
        let throughout = self.quantified(tense, true, window, right);
        let either = self.union(throughout, joined);
        if window.includes_now() {
            return either;
        }
        let freed = self.slide(left, |slack| Slide::short_of(tense, window.low, slack));
        self.union(either, freed)
    }
}
