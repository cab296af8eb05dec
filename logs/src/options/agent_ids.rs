//! The ids by which logs know the agents.

use std::collections::HashMap;

use skewmon_compiler::spec::{AgentId, Spec};

use super::agent_names::{AgentNames, file_stem};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};

/// Each agent's id: its name, as in `node3`, unless the options give another.
#[derive(Debug)]
pub struct AgentIds {
    ids: Vec<String>,
    given: HashMap<String, AgentId>,
}

impl AgentIds {
    /// Checks `pairs` of an agent's name and its id.
    pub fn new(spec: &Spec, names: &AgentNames, pairs: &[(String, String)]) -> Result<Self, Error> {
        let invalid = |cause: String| Err(Error::new(ErrorKind::InvalidSetting, cause));
        let mut ids: Vec<_> = (0..spec.agents.len()).map(|agent| file_stem(spec, AgentId(agent))).collect();
        let mut given = HashMap::new();
        for (name, id) in pairs {
            let (agent, id) = (names.find(name).ok_or_else(|| names.unknown(name))?, id.trim());
            if id.is_empty() {
                return invalid(format!("the id of `{name}` is empty"));
            }
            if given.get(&ids[agent.0]) == Some(&agent) && ids[agent.0] != id {
                return invalid(format!("`{name}` has two ids, {} and {}", quote(&ids[agent.0]), quote(id)));
            }
            ids[agent.0] = id.into();
            given.insert(id.to_owned(), agent);
        }
        for (agent, id) in spec.agents.iter().zip(&ids) {
            let other = given.get(id).map(|other| &spec.agents[other.0].name);
            if let Some(other) = other.filter(|&other| *other != agent.name) {
                return invalid(format!("{} is the id of both `{}` and `{other}`", quote(id), agent.name));
            }
        }
        Ok(Self { ids, given })
    }

    /// An agent's id.
    pub fn of(&self, agent: AgentId) -> &str {
        &self.ids[agent.0]
    }

    /// Whether the options give an agent's id.
    pub fn is_given(&self, agent: AgentId) -> bool {
        !self.given.is_empty() && self.given.contains_key(self.of(agent))
    }

    /// The agent with this id. One that is given an id no longer goes by its name.
    #[inline]
    pub fn find(&self, id: &str, names: &AgentNames) -> Option<AgentId> {
        self.given
            .get(id)
            .or_else(|| self.given.get(&plain(id)?))
            .copied()
            .or_else(|| names.find(id).filter(|&agent| !self.is_given(agent)))
    }
}

/// An id as it would be typed, if it is written otherwise: `7.0`, as in a column of floats, or with a no-break space.
fn plain(id: &str) -> Option<String> {
    let is_odd_space = |letter: char| letter.is_whitespace() && letter != ' ';
    match id.strip_suffix(".0") {
        Some(whole) if whole.bytes().all(|letter| letter.is_ascii_digit()) => Some(whole.into()),
        _ => id.contains(is_odd_space).then(|| id.replace(is_odd_space, " ")),
    }
}
