//! What a source is to the agents: whose rows it holds, and whether it holds all of them.

use std::path::Path;

use skewmon_compiler::spec::AgentId;

/// Whose rows a source holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// One agent's.
    Agent(AgentId),
    /// Those of the agents that its agent column names, or without one, this agent's.
    ByColumn(Option<AgentId>),
}

impl Owner {
    /// The agent of rows that name none.
    pub fn agent(self) -> Option<AgentId> {
        match self {
            Self::Agent(agent) => Some(agent),
            Self::ByColumn(agent) => agent,
        }
    }
}

/// How a source stands to the others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    /// Whether other sources may hold more of its agents' logs, so that it need not have each signal.
    pub is_partial: bool,
    /// What may stand for it in `STEM.COLUMN`, from the shortest that tells it from its neighbours.
    pub stems: Vec<String>,
    /// The agents besides its owner for which a recording was given.
    pub other_agents: Vec<AgentId>,
}

/// The stems of a file: `imu_2.old.csv` is `imu_2`, `imu_2.old` and, with all that were rotated from it, `imu`.
pub fn stems(file: &str) -> Vec<String> {
    let name = Path::new(file).file_name().and_then(|name| name.to_str()).unwrap_or(file);
    let ends = name.match_indices('.').map(|(place, _)| place).chain([name.len()]);
    let mut stems: Vec<_> = ends.map(|end| &name[..end]).collect();
    stems.push(stems[0].trim_end_matches(|letter: char| letter.is_ascii_digit() || "-_ ".contains(letter)));
    stems.into_iter().filter(|stem| !stem.is_empty()).map(String::from).collect()
}
