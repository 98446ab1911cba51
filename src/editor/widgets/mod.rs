//! The controls. Each names its role and value to assistive technology.

pub mod bar;
pub mod chooser;
pub mod footswitch;
pub mod key;
pub mod knob;
mod learn;
mod slider;
pub mod text_field;
pub mod treadle;
pub mod value;
