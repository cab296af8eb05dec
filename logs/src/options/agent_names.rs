//! The ways in which an agent's name may be written.

use std::collections::HashMap;
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, Spec};

use crate::message::Error;

/// Finds agents by name: `tank[0]` is also `tank0` and `tank_0`, in any letter case.
#[derive(Debug)]
pub struct AgentNames {
    spec: Arc<Spec>,
    /// The declared names, their other spellings, and both in lower case. A spelling that two
    /// agents share stands for neither.
    spellings: [HashMap<String, Option<AgentId>>; 3],
}

impl AgentNames {
    /// The names of the agents of `spec`.
    pub fn new(spec: Arc<Spec>) -> Self {
        let mut spellings: [HashMap<_, _>; 3] = Default::default();
        for (place, agent) in spec.agents.iter().enumerate() {
            let (id, group) = (Some(AgentId(place)), &spec.groups[agent.group].name);
            let others =
                agent.index.iter().flat_map(|index| [format!("{group}{index}"), format!("{group}_{index}")]);
            for (rank, name) in others.map(|name| (1, name)).chain([(0, agent.name.clone())]) {
                for (rank, name) in [(2, name.to_lowercase()), (rank, name)] {
                    spellings[rank].entry(name).and_modify(|shared| *shared = None).or_insert(id);
                }
            }
        }
        Self { spec, spellings }
    }

    /// The agent called `name`.
    pub fn find(&self, name: &str) -> Option<AgentId> {
        let [declared, other, lower] = &self.spellings;
        *declared.get(name).or_else(|| other.get(name)).or_else(|| lower.get(&name.to_lowercase()))?
    }

    /// The agent called `name`, or all agents of the array called so.
    pub fn find_all(&self, name: &str) -> Result<Vec<AgentId>, Error> {
        let all = (0..self.spec.agents.len()).map(AgentId);
        let array: Vec<_> = all.filter(|&agent| self.spec.group_of(agent).name == name).collect();
        if array.is_empty() {
            Ok(vec![self.find(name).ok_or_else(|| self.unknown(name))?])
        } else {
            Ok(array)
        }
    }

    /// Says that no agent is called `name`.
    pub fn unknown(&self, name: &str) -> Error {
        let known: Vec<_> = self.spec.agents.iter().map(|agent| agent.name.as_str()).collect();
        Error::unknown("agent", name, &known)
    }
}

/// An agent's name as a file has it: `tank0` for `tank[0]`.
pub fn file_stem(spec: &Spec, agent: AgentId) -> String {
    spec.agents[agent.0].name.replace(['[', ']'], "")
}
