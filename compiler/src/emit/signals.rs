//! Prints a constant for each agent and signal that a property reads.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::labels::{Scope, word};
use super::literals::index;
use crate::spec::{AgentId, Input, Spec};

/// The agents and signals that have been asked for.
#[derive(Default)]
pub(super) struct Signals {
    agents: BTreeMap<AgentId, Ident>,
    signals: BTreeMap<Input, Ident>,
    scope: Scope,
}

impl Signals {
    /// The path of an agent's constant.
    pub fn agent(&mut self, spec: &Spec, id: AgentId) -> TokenStream {
        let name = self.agents.entry(id).or_insert_with(|| self.scope.constant(&word(&spec.agents[id].name)));
        quote!(agent::#name)
    }

    /// The path of a signal's constant.
    pub fn signal(&mut self, spec: &Spec, id: Input) -> TokenStream {
        self.agent(spec, id.signal.agent);
        let name = self.signals.entry(id).or_insert_with(|| self.scope.constant(&word(&spec.input_name(id))));
        quote!(signal::#name)
    }

    /// The modules `agent` and `signal`.
    pub fn modules(&self, spec: &Spec) -> TokenStream {
        let (agents, places) = (self.agents.values(), self.agents.keys().map(|id| index(id.0)));
        let signals = self.signals.iter().map(|(&id, name)| {
            let (agent, slot) = (&self.agents[&id.signal.agent], index(spec.slot(id)));
            quote!(pub const #name: Column = Column::new(agent::#agent, #slot);)
        });
        quote! {
            mod agent {
                use super::*;
                #(pub const #agents: AgentId = AgentId(#places);)*
            }

            mod signal {
                use super::*;
                #(#signals)*
            }
        }
    }
}
