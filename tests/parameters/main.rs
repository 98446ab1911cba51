//! The table of parameters, and the manual's copies of it.

mod manual;
mod values;
