//! What every generated `Monitor` can do, besides its one method for each property.

use alloc::borrow::Cow;

use skewmon_runtime::{Agents, Property, Table};

use crate::streaming::Stream;
use crate::{Clock, Error, Options, Outcome, Robustness, Streaming, Tolerance, Unwatched};

/// Implemented by every generated `Monitor`, and not meant for other types.
///
/// If a property has the name of one of these methods, call the method as in
/// `Monitoring::check(&monitor, …)`.
pub trait Monitoring {
    /// The module's `Trace`.
    type Trace: Default;

    /// The module's `Stream`.
    type Stream: Streaming;

    #[doc(hidden)]
    const AGENTS: Agents<'static>;

    #[doc(hidden)]
    const PROPERTIES: &'static [&'static str];

    #[doc(hidden)]
    const PLANS: &'static [&'static Property];

    /// The spec's text, from which a reader of logs learns the signals.
    #[doc(hidden)]
    const SOURCE: &'static str;

    #[doc(hidden)]
    fn settings(&self) -> (impl AsRef<[f64]>, &Options);

    #[doc(hidden)]
    fn options_mut(&mut self) -> &mut Options;

    #[doc(hidden)]
    fn tables(trace: &Self::Trace) -> impl AsRef<[&Table]>;

    #[doc(hidden)]
    fn visit_tables(trace: &mut Self::Trace, visit: impl FnMut(&mut Table));

    /// The names of the properties, as declared.
    fn properties(&self) -> impl ExactSizeIterator<Item = &'static str> {
        Self::PROPERTIES.iter().copied()
    }

    /// Gives a clock to an agent such as `tank[0]`, or to a whole array, in place of the spec's.
    ///
    /// It drops the skew, so that every agent then needs a clock.
    ///
    /// # Errors
    ///
    /// If there is no such agent.
    fn set_clock(&mut self, agent: &str, clock: Clock) -> Result<(), Error> {
        self.options_mut().set_clock(Self::AGENTS.names, agent, clock)
    }

    /// Checks the property with this name, as its own method does.
    ///
    /// # Errors
    ///
    /// If there is no such property or no skew, or the logs do not make a trace.
    fn check(&self, property: &str, trace: &Self::Trace) -> Result<Outcome, Error> {
        let (params, options) = self.settings();
        find::<Self>(property)?.check(Self::AGENTS, Self::tables(trace).as_ref(), params.as_ref(), options)
    }

    /// How good the clocks must be for this trace to settle the property with this name.
    ///
    /// # Errors
    ///
    /// If there is no such property, or the logs do not make a trace.
    fn tolerance(&self, property: &str, trace: &Self::Trace) -> Result<Tolerance, Error> {
        let (params, options) = self.settings();
        find::<Self>(property)?.tolerance(
            Self::AGENTS,
            Self::tables(trace).as_ref(),
            params.as_ref(),
            options,
        )
    }

    /// The robustness of the property with this name at each instant, as logged.
    ///
    /// For `always φ` or `eventually φ` it is that of `φ`. It needs no skew.
    ///
    /// # Errors
    ///
    /// If there is no such property, or the logs do not make a trace.
    fn robustness(&self, property: &str, trace: &Self::Trace) -> Result<Robustness, Error> {
        let (params, options) = self.settings();
        find::<Self>(property)?.robustness(
            Self::AGENTS,
            Self::tables(trace).as_ref(),
            params.as_ref(),
            options,
        )
    }

    /// Starts monitoring live, with the params and options as they are now.
    ///
    /// # Errors
    ///
    /// If there is no skew, or the options give an end that is not after their start.
    fn stream(&self) -> Result<Self::Stream, Error> {
        let ((params, options), empty) = (self.settings(), Self::Trace::default());
        let tables = Self::tables(&empty).as_ref().iter().map(|&table| table.clone()).collect();
        let (names, plans) = (Self::PROPERTIES, Self::PLANS.iter().map(|&plan| Cow::Borrowed(plan)));
        let engine = skewmon_runtime::Stream::new(plans, Self::AGENTS, tables, params.as_ref(), options)?;
        let unwatched = names.iter().zip(Self::PLANS).filter_map(|(name, plan)| Unwatched::find(name, plan));
        Ok(Self::Stream::from_engine(Stream { engine, names, unwatched: unwatched.collect() }))
    }
}

fn find<M: Monitoring + ?Sized>(name: &str) -> Result<&'static Property, Error> {
    let found = M::PROPERTIES.iter().position(|&declared| declared == name);
    found.map(|place| M::PLANS[place]).ok_or_else(|| Error::unknown_property(name))
}
