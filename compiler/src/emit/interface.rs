//! What an application sees of a generated module.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use skewmon_runtime::Derived;

use super::enums;
use super::literals::{index, nanos, real};
use super::names::{member, row_type};
use super::property::path;
use super::prose::docs;
use crate::spec::{Group, Signal, SignalKind, Spec};

/// The public types.
pub(super) fn types(spec: &Spec) -> TokenStream {
    let (enums, rows) =
        (spec.enums.iter().map(enums::declaration), spec.groups.iter().map(|group| row(spec, group)));
    let logs = spec.groups.iter().map(|group| {
        let (name, row) = (member(&group.name), row_type(&group.name));
        let docs = docs(&[], &format!("The rows of `{}`.", group.name));
        match group.count.map(index) {
            Some(count) => quote!(#docs pub #name: [::skewmon::Log<#row>; #count],),
            None => quote!(#docs pub #name: ::skewmon::Log<#row>,),
        }
    });
    let params = spec.params.iter().map(|param| {
        let (name, docs) =
            (member(&param.name), docs(&param.doc, &format!("By default `{:?}`.", param.default)));
        quote!(#docs pub #name: f64,)
    });
    quote! {
        #(#enums)*

        #(#rows)*

        /// A log for each agent.
        #[derive(Clone, Debug)]
        #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic)]
        pub struct Trace { #(#logs)* }

        /// The params of the spec.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic)]
        pub struct Params { #(#params)* }

        /// Checks traces. It has one method for each property.
        #[derive(Clone, Debug)]
        #[allow(dead_code)]
        pub struct Monitor {
            /// The values of the params.
            pub params: Params,
            /// The skew or the clocks, and the other settings.
            pub options: ::skewmon::Options,
        }

        /// Monitors rows as they arrive. It has one method for each agent, and comes from
        /// `skewmon::Monitoring::stream`.
        #[derive(Clone, Debug)]
        #[allow(dead_code)]
        pub struct Stream(::skewmon::__private::Stream);
    }
}

/// The Rust enum of a signal, if it has one.
fn enum_type(spec: &Spec, signal: &Signal) -> Option<Ident> {
    signal.enumeration.map(|place| row_type(&spec.enums[place].name))
}

fn row(spec: &Spec, group: &Group) -> TokenStream {
    let (name, docs_of_row) =
        (row_type(&group.name), docs(&group.doc, &format!("One row of `{}`.", group.name)));
    let fields = group.signals.iter().map(|signal| {
        let what = if signal.is_event { "Whether the row has the event" } else { "The signal" };
        let (name, docs) = (member(&signal.name), docs(&signal.doc, &format!("{what} `{}`.", signal.name)));
        match signal.kind {
            _ if let Some(of) = enum_type(spec, signal) => quote!(#docs pub #name: #of,),
            SignalKind::Real => quote!(#docs pub #name: f64,),
            SignalKind::Bool => quote!(#docs pub #name: bool,),
        }
    });
    quote! {
        #docs_of_row
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic)]
        pub struct #name { #(#fields)* }
    }
}

fn row_impl(spec: &Spec, group: &Group) -> TokenStream {
    let name = row_type(&group.name);
    let of_kind = |kind| {
        group.signals.iter().filter(move |signal| signal.kind == kind).map(|signal| {
            let name = member(&signal.name);
            if signal.enumeration.is_some() { quote!(#name as usize as f64) } else { quote!(#name) }
        })
    };
    let (reals, flags) = (of_kind(SignalKind::Real), of_kind(SignalKind::Bool));
    let counts = [SignalKind::Real, SignalKind::Bool].map(|kind| index(group.count_of(kind)));
    let reads = group.signals.iter().map(|signal| {
        let (name, slot) = (member(&signal.name), index(signal.slot));
        match signal.kind {
            _ if let Some(of) = enum_type(spec, signal) => {
                quote!(#name: #of::from_code(table.reals(#slot)[row]))
            }
            SignalKind::Real => quote!(#name: table.reals(#slot)[row]),
            SignalKind::Bool => quote!(#name: table.flags(#slot)[row]),
        }
    });
    let events: Vec<_> = group.events().into_iter().map(index).collect();
    let events = (!events.is_empty()).then(|| quote!(const EVENTS: &[usize] = &[#(#events),*];));
    let derived = group.derived_columns().into_iter().map(|derived| {
        let (kind, slot, how) = match derived {
            Derived::Real(slot, how) => (quote!(Real), index(slot), format_ident!("{}", format!("{how:?}"))),
            Derived::Flag(slot, how) => (quote!(Flag), index(slot), format_ident!("{}", format!("{how:?}"))),
        };
        quote!(runtime::Derived::#kind(#slot, runtime::Derivation::#how))
    });
    let derived =
        (!group.derived.is_empty()).then(|| quote!(const DERIVED: &[runtime::Derived] = &[#(#derived),*];));
    let unused = group.signals.is_empty().then(|| quote!(let _ = (table, row);));
    quote! {
        impl ::skewmon::Row for #name {
            const COLUMNS: (usize, usize) = (#(#counts),*);
            #events
            #derived

            #[inline]
            fn split<T>(&self, take: impl ::core::ops::FnOnce(&[f64], &[bool]) -> T) -> T {
                take(&[#(self.#reals),*], &[#(self.#flags),*])
            }

            fn read(table: &runtime::Table, row: usize) -> Self {
                #unused
                Self { #(#reads),* }
            }
        }
    }
}

fn stream_impl(spec: &Spec) -> TokenStream {
    let mut next = 0;
    let feeds = spec.groups.iter().map(|group| {
        let (name, row, first) = (member(&group.name), row_type(&group.name), index(next));
        next += group.count.unwrap_or(1);
        let (docs, end) = (docs(&[], &format!("Takes the rows of `{}`.", group.name)), index(next));
        let (parameter, place) = match group.count {
            Some(_) => (quote!(, index: usize), quote!(index)),
            None => (quote!(), quote!(0)),
        };
        quote! {
            #docs
            #[inline]
            pub fn #name(&mut self #parameter) -> ::skewmon::Feed<'_, #row> {
                ::skewmon::Feed::new(&mut self.0.engine, #first..#end, #place)
            }
        }
    });
    quote! {
        impl Stream { #(#feeds)* }

        impl ::skewmon::Streaming for Stream {
            fn from_engine(engine: runtime::Stream) -> Self {
                Self(engine)
            }

            fn engine(&self) -> &runtime::Stream {
                &self.0
            }

            fn engine_mut(&mut self) -> &mut runtime::Stream {
                &mut self.0
            }
        }
    }
}

/// The implementations of the public types.
pub(super) fn methods(spec: &Spec) -> TokenStream {
    let (rows, stream) = (spec.groups.iter().map(|group| row_impl(spec, group)), stream_impl(spec));
    let decoders = spec.enums.iter().map(enums::decoder);
    let empty_logs = spec.groups.iter().map(|group| {
        let name = member(&group.name);
        match group.count {
            Some(_) => quote!(#name: ::core::array::from_fn(|_| ::skewmon::Log::new())),
            None => quote!(#name: ::skewmon::Log::new()),
        }
    });
    let logs = spec.agents.iter().map(|agent| {
        let name = member(&spec.groups[agent.group].name);
        let place = agent.index.map(index).map(|place| quote!([#place]));
        quote!(#name #place)
    });
    let (logs, places): (Vec<_>, _) = (logs.collect(), (0..spec.agents.len()).map(index));
    let (property_names, plans) =
        (spec.properties.iter().map(|property| &property.name), spec.properties.iter().map(path));
    let visits = spec.groups.iter().map(|group| match (member(&group.name), group.count) {
        (name, Some(_)) => quote!(trace.#name.iter_mut().for_each(|log| visit(log.table_mut()));),
        (name, None) => quote!(visit(trace.#name.table_mut());),
    });
    let source = &spec.source;
    let (agent_count, param_count) = (index(spec.agents.len()), index(spec.params.len()));
    let names = spec.agents.iter().map(|agent| &agent.name);
    let reference = match spec.reference.map(|agent| index(agent.0)) {
        Some(agent) => quote!(::core::option::Option::Some(runtime::AgentId(#agent))),
        None => quote!(::core::option::Option::None),
    };
    let params: Vec<_> = spec.params.iter().map(|param| member(&param.name)).collect();
    let defaults = spec.params.iter().map(|param| real(param.default));
    let options = match spec.skew.map(nanos) {
        Some(skew) => quote!(runtime::options_with_skew(#skew)),
        None if spec.clocks.is_empty() => quote!(::core::default::Default::default()),
        None => {
            let runs = spec.clocks.chunk_by(|a, b| a == b).map(|run| {
                let (count, error) = (index(run.len()), nanos(run[0].error().as_nanos() as i64));
                match run[0].drift().map(real) {
                    Some(ppm) => quote!((#count, #error, ::core::option::Option::Some(#ppm))),
                    None => quote!((#count, #error, ::core::option::Option::None)),
                }
            });
            quote!(runtime::options_with_clocks(&[#(#runs),*]))
        }
    };
    let checks = spec.properties.iter().map(|property| {
        let (name, compiled) = (member(&property.name), path(property));
        let docs = docs(&property.doc, &format!("Checks `{}`.", property.text));
        quote! {
            #docs
            ///
            /// # Errors
            ///
            /// If there is no skew, or the logs do not make a trace.
            pub fn #name(&self, trace: &Trace) -> ::core::result::Result<::skewmon::Outcome, ::skewmon::Error> {
                #compiled.check(AGENTS, &trace.tables(), &self.params.values(), &self.options)
            }
        }
    });
    quote! {
        const AGENTS: runtime::Agents<'static> = runtime::Agents { names: &[#(runtime::Name::Borrowed(#names)),*], reference: #reference };

        #(#decoders)*

        #(#rows)*

        impl Trace {
            /// A trace without rows.
            #[must_use]
            pub fn new() -> Self {
                Self { #(#empty_logs),* }
            }

            /// The same rows at the true times that `retiming` gives them.
            ///
            /// # Errors
            ///
            /// If the retiming was found for another trace.
            pub fn retimed(&self, retiming: &::skewmon::Retiming) -> ::core::result::Result<Self, ::skewmon::Error> {
                let mut trace = self.clone();
                #(trace.#logs.retime(runtime::AgentId(#places), retiming)?;)*
                ::core::result::Result::Ok(trace)
            }

            fn tables(&self) -> [&runtime::Table; #agent_count] {
                [#(self.#logs.table()),*]
            }
        }

        impl ::core::default::Default for Trace {
            fn default() -> Self {
                Self::new()
            }
        }

        impl Params {
            fn values(&self) -> [f64; #param_count] {
                [#(self.#params),*]
            }
        }

        impl ::core::default::Default for Params {
            fn default() -> Self {
                Self { #(#params: #defaults),* }
            }
        }

        impl ::core::default::Default for Monitor {
            fn default() -> Self {
                Self { params: Params::default(), options: #options }
            }
        }

        impl ::skewmon::Monitoring for Monitor {
            type Trace = Trace;
            type Stream = Stream;
            const AGENTS: runtime::Agents<'static> = AGENTS;
            const PROPERTIES: &'static [&'static str] = &[#(#property_names),*];
            const PLANS: &'static [&'static runtime::Property] = &[#(&#plans),*];
            const SOURCE: &'static str = #source;

            fn settings(&self) -> (impl ::core::convert::AsRef<[f64]>, &::skewmon::Options) {
                (self.params.values(), &self.options)
            }

            fn options_mut(&mut self) -> &mut ::skewmon::Options {
                &mut self.options
            }

            fn tables(trace: &Trace) -> impl ::core::convert::AsRef<[&runtime::Table]> {
                trace.tables()
            }

            fn visit_tables(trace: &mut Trace, mut visit: impl ::core::ops::FnMut(&mut runtime::Table)) {
                #(#visits)*
            }
        }

        impl Monitor { #(#checks)* }

        #stream
    }
}
