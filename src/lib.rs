//! Signal Temporal Logic monitors that allow for clock skew.
#![no_std]
