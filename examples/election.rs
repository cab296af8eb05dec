//! A simulated leader election, monitored through `stl!`. Run it with `cargo run --example election`.
//!
//! Five nodes log by their own clocks. Twice the leader is cut off from the rest. It goes on leading
//! until its lease runs out, while the others time out and elect another. The longer the lease, the
//! nearer the cluster comes to having two leaders.

use std::time::Duration;

use cluster::Role;
use skewmon::{Error, stl};

stl! {
    mod cluster {
        skew 30ms;
        enum Role { follower, candidate, leader }
        agent node[5] { role: Role, term: real, votes: event }

        def leaders = count(i in 0..5: node[i].role == Role::leader);

        /// At most one node leads.
        property one_leader = always (leaders <= 1);
        /// No second passes without a leader.
        property led = always[1s, inf] once[0, 1s] leaders >= 1;
        /// No node's term goes back.
        property forward = forall i in 0..5: always (node[i].term >= prev(node[i].term));
        /// A node votes only as it enters a term, and so at most once in each.
        property one_vote = forall i in 0..5: always (node[i].votes -> changed(node[i].term));
    }
}

// All times are in milliseconds.
const TICK: usize = 10;
/// How far each node's clock is ahead.
const OFFSETS: [u64; 5] = [0, 12, 5, 20, 9];
/// How long each node waits for a silent leader before it stands itself.
const TIMEOUTS: [u64; 5] = [380, 300, 420, 340, 460];
const BALLOT: u64 = 40;
/// Which node is cut off, and when.
const PARTITIONS: [(usize, std::ops::Range<u64>); 2] = [(0, 1000..2000), (1, 3000..4000)];

/// Five seconds of a cluster whose leader gives up `lease` after it last reached the others.
fn simulate(lease: u64) -> Result<cluster::Trace, Error> {
    let mut trace = cluster::Trace::new();
    let mut nodes = [cluster::Node { role: Role::Follower, term: 1.0, votes: false }; 5];
    nodes[0].role = Role::Leader;
    let mut last_contact = [0; 5];
    for now in (0..5000).step_by(TICK) {
        let is_connected = |node| !PARTITIONS.iter().any(|(cut, when)| *cut == node && when.contains(&now));
        nodes.iter_mut().for_each(|node| node.votes = false);
        for own in 0..5 {
            let (node, waited) = (&mut nodes[own], now - last_contact[own]);
            match node.role {
                Role::Leader if waited >= lease => node.role = Role::Follower,
                Role::Follower if waited >= TIMEOUTS[own] && is_connected(own) => {
                    *node = cluster::Node { role: Role::Candidate, term: node.term + 1.0, votes: true };
                }
                Role::Candidate if waited >= TIMEOUTS[own] + BALLOT => node.role = Role::Leader,
                _ => {}
            }
            // A candidate asks for votes, and a leader sends heartbeats.
            let cluster::Node { role, term, .. } = *node;
            for other in
                (0..5).filter(|&other| role != Role::Follower && is_connected(own) && is_connected(other))
            {
                if nodes[other].term < term {
                    nodes[other] =
                        cluster::Node { role: Role::Follower, term, votes: role == Role::Candidate };
                }
                if other != own || role == Role::Leader {
                    last_contact[other] = now;
                }
            }
        }
        for ((log, node), offset) in trace.node.iter_mut().zip(nodes).zip(OFFSETS) {
            log.push(Duration::from_millis(now + offset), node)?;
        }
    }
    Ok(trace)
}

fn main() -> Result<(), Error> {
    let monitor = cluster::Monitor::default();
    let trace = simulate(200)?;
    println!("led: {}", monitor.led(&trace)?.verdict());
    println!("forward: {}", monitor.forward(&trace)?.verdict());
    println!("one_vote: {}", monitor.one_vote(&trace)?.verdict());
    for lease in [200, 330, 500] {
        let outcome = monitor.one_leader(&simulate(lease)?)?;
        println!(
            "one_leader with a lease of {lease} ms: {} (as logged: {})",
            outcome.verdict(),
            outcome.as_logged()
        );
    }
    Ok(())
}

#[test]
fn only_a_short_lease_is_confirmed() -> Result<(), Error> {
    use skewmon::Monitoring;
    use skewmon::Verdict::*;

    let monitor = cluster::Monitor::default();
    for (lease, one_leader) in [(200, True), (330, Inconclusive), (500, False)] {
        let trace = simulate(lease)?;
        for (name, verdict) in
            [("one_leader", one_leader), ("led", True), ("forward", True), ("one_vote", True)]
        {
            assert_eq!(monitor.check(name, &trace)?.verdict(), verdict, "{name} with {lease}");
        }
    }
    Ok(())
}
