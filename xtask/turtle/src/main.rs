//! Writes the LV2 bundle's descriptions into the folder that it is given.
//! A crate of its own, so that the other tasks need not build Heeltoe to start.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bundle = std::env::args_os().nth(1).ok_or("name the bundle's folder")?;
    Ok(heeltoe::lv2::describe(bundle.as_ref())?)
}
