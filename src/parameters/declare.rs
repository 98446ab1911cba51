//! Turns the table's entries into `Settings` and `Parameter`.

macro_rules! declare {
    ($(
        #[doc = $help:literal]
        $variant:ident $id:literal $name:literal in $group:ident,
        $field:ident: $type:ty = $default:expr, $kind:ident $(($least:literal, $most:literal, $unit:ident))?;
    )*) => {
        use super::kind::{Entry, Group, Of, Value};

        /// Every control, in the units a player sees. Start from [`Settings::default`], which is transparent.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {$(
            #[doc = $help]
            $(#[doc = concat!(" From ", $least, " to ", $most, ".")])?
            pub $field: $type,
        )*}

        impl Settings {
            pub(super) const DEFAULT: Self = Self { $($field: $default,)* };
        }

        /// Names one of the [`Settings`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Parameter {$(
            #[doc = $help]
            $variant,
        )*}

        static ENTRIES: [Entry; Parameter::COUNT] = [$(
            Of::<$type>::$kind($($least, $most, &$unit)?).named($id, $name, Group::$group, $help),
        )*];

        impl Parameter {
            /// How many there are.
            pub const COUNT: usize = [$($id),*].len();
            /// In the order that hosts list them.
            pub const ALL: [Self; Self::COUNT] = [$(Self::$variant),*];

            /// Its place in [`Self::ALL`].
            pub const fn index(self) -> usize {
                self as usize
            }

            /// Its value in `settings`.
            pub fn get(self, settings: &Settings) -> f32 {
                match self {
                    $(Self::$variant => settings.$field.number(),)*
                }
            }

            /// The inverse of [`Self::get`]. A number is not clamped.
            pub fn set(self, settings: &mut Settings, value: f32) {
                match self {
                    $(Self::$variant => settings.$field = Value::from_number(value),)*
                }
            }

            pub(super) const fn entry(self) -> &'static Entry {
                &ENTRIES[self.index()]
            }
        }
    };
}

pub(super) use declare;
